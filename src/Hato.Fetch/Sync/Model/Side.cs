using Hato.Fetch.Endpoints;

namespace Hato.Fetch.Sync.Model;

/// <summary>
/// The far side is an account. The near side is a tree of maildirs, or another account. Both are stored.
/// </summary>
internal enum Side
{
    Far = 0,
    Near = 1,
}

internal static class Sides
{
    public static readonly Side[] Both = [Side.Far, Side.Near];

    extension(Side side)
    {
        public Side Other => side == Side.Far ? Side.Near : Side.Far;
    }

    /// <summary>Whether a switch lets a side be changed. One that is not set does.</summary>
    public static bool Reaches(this Direction? direction, Side side) =>
        direction?.HasFlag(side == Side.Near ? Direction.Pull : Direction.Push) != false;
}
