namespace Hato.Scheme.Primitives;

/// <summary>Makes a static method a Scheme procedure. Its arity and argument checks come from its signature.</summary>
/// <remarks>
/// A parameter may be a <see cref="Value"/>, a heap object with an <c>Expected</c> constant, <c>int</c> (an index or
/// count), <c>long</c>, <c>byte</c>, <c>double</c>, <c>Rune</c>, <c>string</c> or <c>bool</c>; optional; or a
/// <c>params</c> span. The machine, the host's state and <c>ref Frame</c> (for a tail call) are supplied. A null result
/// is <c>#f</c>.
/// </remarks>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class PrimitiveAttribute(params string[] names) : Attribute
{
    public IReadOnlyList<string> Names { get; } = names;

    /// <summary>Checked on every call, before the method runs, however the procedure was come by.</summary>
    public Capabilities Needs { get; init; }
}

/// <summary>
/// Puts a class's primitives in the library <c>(hato internal NAME)</c>, which costs nothing until it is imported.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class PrimitiveGroupAttribute(string name) : Attribute
{
    public string Name { get; } = name;
}
