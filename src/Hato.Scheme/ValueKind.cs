namespace Hato.Scheme;

/// <summary>
/// The kinds of <see cref="Value"/>. A later version may tell apart more of those that are <see cref="Other"/>.
/// </summary>
public enum ValueKind
{
    Other,
    Unspecified,
    EmptyList,
    Eof,
    Boolean,

    /// <summary>An exact integer of any size.</summary>
    Integer,

    /// <summary>An exact rational that is not an integer.</summary>
    Ratio,

    /// <summary>An inexact real.</summary>
    Float,
    Complex,
    Character,
    String,
    Symbol,
    Pair,
    Vector,
    Bytevector,
    Procedure,
    Port,
    Record,
    Error,
    HostObject,

    /// <summary>What <c>values</c> returns, of any number of values but one.</summary>
    MultipleValues,
}
