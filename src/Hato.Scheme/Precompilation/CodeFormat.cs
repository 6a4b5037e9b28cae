namespace Hato.Scheme.Precompilation;

/// <summary>What comes next in a precompiled body. The format is private to one build, and has no version.</summary>
internal enum CodeTag : byte
{
    Integer,
    Immediate,
    Symbol,
    String,
    Primitive,
    Datum,
    Local,
    OwnGlobal,
    OtherGlobal,
    Assign,
    Define,
    If,
    Or,
    Begin,
    Lambda,
    Call,
    Let,
    Fix,
    Loop,
}
