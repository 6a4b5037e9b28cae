using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;
using Hato.Scheme.Text;

namespace Hato.Scheme.Collections;

/// <summary>What SRFI 113 cannot do in Scheme.</summary>
[PrimitiveGroup("sets")]
internal static class SetPrimitives
{
    private const int MostShown = 400;

    /// <summary>For a type whose fields are whether it is a bag, a comparator, and a table of counts.</summary>
    [Primitive("print-as-sets!")]
    public static void PrintAsSets(RecordType type) => type.Describe = Describe;

    /// <summary>Whether two procedures are one, or differ only in the variables that they have captured.</summary>
    [Primitive("same-code?")]
    public static bool HaveSameCode(Procedure a, Procedure b) =>
        a == b || (a is Closure left && b is Closure right && left.Code == right.Code);

    private static string Describe(Record set)
    {
        var (isBag, table) = (set.Fields[0].IsTrue, (HashTable)set.Fields[2].Object!);
        var items = table.Entries.Select(entry => isBag ? new Pair(entry.Key, entry.Value) : entry.Key);
        return $"{(isBag ? "bag" : "set")} {Printer.Abbreviate(Lists.Of(items.Take(MostShown)), maxLength: MostShown)}";
    }
}
