using System.Runtime.CompilerServices;

namespace Hato.Scheme.Execution;

/// <summary>
/// Room on the host stack for a fixed number of values. Code that is generic in it is unrolled for each.
/// </summary>
internal interface IValues
{
    static abstract int Count { get; }
}

internal struct Values0 : IValues
{
    public static int Count => 0;
}

[InlineArray(1)]
internal struct Values1 : IValues
{
    private Value first;

    public static int Count => 1;
}

[InlineArray(2)]
internal struct Values2 : IValues
{
    private Value first;

    public static int Count => 2;
}

[InlineArray(3)]
internal struct Values3 : IValues
{
    private Value first;

    public static int Count => 3;
}

[InlineArray(4)]
internal struct Values4 : IValues
{
    private Value first;

    public static int Count => 4;
}

[InlineArray(5)]
internal struct Values5 : IValues
{
    private Value first;

    public static int Count => 5;
}

[InlineArray(6)]
internal struct Values6 : IValues
{
    private Value first;

    public static int Count => 6;
}

[InlineArray(7)]
internal struct Values7 : IValues
{
    private Value first;

    public static int Count => 7;
}

[InlineArray(8)]
internal struct Values8 : IValues
{
    private Value first;

    public static int Count => 8;
}
