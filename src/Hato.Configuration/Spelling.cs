namespace Hato.Configuration;

/// <summary>Guesses what a mistyped name was meant to be.</summary>
internal static class Spelling
{
    private const int LongestName = 100;

    /// <summary>A question with the nearest name, or else all the names after an introduction.</summary>
    public static string Suggest(string written, IReadOnlyCollection<string> known, string introduction) =>
        Nearest(written, known) is { } nearest
            ? $"did you mean \"{nearest}\"?"
            : $"{introduction} {string.Join(", ", known)}";

    public static string? Nearest(string written, IEnumerable<string> known) => written.Length > LongestName
        ? null
        : known.Select(name => (Name: name, Distance: Distance(written.ToLowerInvariant(), name)))
            .Where(each => each.Distance <= Math.Max(1, written.Length / 3)
                || (written.Length > 3 && each.Name.Contains(written, StringComparison.OrdinalIgnoreCase)))
            .OrderBy(each => each.Distance)
            .FirstOrDefault().Name;

    /// <summary>How many letters must be added, dropped, changed or swapped with a neighbour.</summary>
    private static int Distance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }

                var byChanging = cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                cost[i, j] = Math.Min(byChanging, Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }

        return cost[a.Length, b.Length];
    }
}
