namespace Hato.Scheme.Data;

/// <summary>What a scope binds: a symbol, or a macro's private alias for one.</summary>
internal abstract class Name : HeapObject
{
    public abstract Symbol Spelling { get; }

    public override string ToString() => Spelling.Text;
}
