using Hato.Filtering.Verdicts;
using Hato.Scheme.Data;
using Hato.Scheme.Expansion;

namespace Hato.Filtering.Language;

/// <summary>A filter as its author wrote it, before any macro or module has had a say.</summary>
internal static class OwnText
{
    /// <summary>Each form and all that is inside it. Quoted data may be circular.</summary>
    public static IEnumerable<Syntax> Walk(Syntax[] forms)
    {
        var (pending, seen) = (new Stack<Syntax>(forms), new HashSet<Pair>());
        while (pending.TryPop(out var form))
        {
            if (form is SyntaxList { Original: { Object: Pair pair } datum }
                && (!seen.Add(pair) || !Lists.TryCountPairs(datum, out _, out _)))
            {
                continue;
            }

            yield return form;
            foreach (var part in form is SyntaxList list ? [.. list.Items, list.Tail] : Array.Empty<Syntax?>())
            {
                if (part is not null)
                    pending.Push(part);
            }
        }
    }

    /// <summary>
    /// The paths that a string spells out: all of it, and what comes before any directive for a date.
    /// </summary>
    public static IEnumerable<string> PathsIn(string text) =>
        new[] { text, text.Split('%')[0] }.Distinct().Where(IsPath);

    /// <summary>Whether a string names a place, and not all of a home or a disk.</summary>
    public static bool IsPath(string text) => Filing.IsAbsolute(text) && text.TrimStart('~').Trim('/', '.') != "";
}
