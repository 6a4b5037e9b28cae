using System.Text;
using Hato.Mail.Network;
using Hato.Mail.Selection;
using MailKit;
using MailKit.Search;

namespace Hato.Mail.Imap;

/// <summary>
/// Keeps a server from sending messages that cannot match, without letting it decide which do. Servers differ in how
/// they decode, fold case and split words, so SEARCH is asked only what has one answer. The fields that a criterion
/// names are then fetched alone, and tested here.
/// </summary>
internal sealed class ImapNarrowing(Criterion criterion, Quirks quirks)
{
    private const int MarginInDays = 2;

    /// <summary>The fields that <see cref="MayMatch"/> needs. Content-Type says how to read their 8-bit text.</summary>
    public IReadOnlyList<string> Fields { get; } = criterion.Fields.ToList() is [_, ..] names
        ? [.. names.Append("Content-Type").Distinct(StringComparer.OrdinalIgnoreCase)]
        : [];

    /// <summary>A search that finds every match and perhaps more, or null if none would leave anything out.</summary>
    public SearchQuery? Query => quirks.SearchesReliably ? Superset(criterion, isNegated: false) : null;

    public bool MayMatch(ImapSummary summary)
    {
        if (criterion.IsEverything || (Fields.Count > 0 && summary.Header is null))
            return true;

        using var outline = summary.Outline();
        return criterion.Judge(outline) != false;
    }

    private SearchQuery? Superset(Criterion part, bool isNegated)
    {
        return (part, isNegated) switch
        {
            (Criterion.Not not, _) => Superset(not.Part, !isNegated),
            (Criterion.All all, _) => Join(all.Parts, needsAll: !isNegated),
            (Criterion.Any any, _) => Join(any.Parts, needsAll: isNegated),
            (Criterion.Flag flag, false) => SearchQuery.HasFlags(ImapFlagNames.ToRemote(flag.Which)),
            (Criterion.Flag flag, true) => SearchQuery.NotFlags(ImapFlagNames.ToRemote(flag.Which)),

            (Criterion.Larger, _) when !quirks.HasExactSizes => null,

            // The server counts CRLF, so its size is between ours and twice that.
            (Criterion.Larger { Bytes: > 0 and < int.MaxValue } size, false) => SearchQuery.LargerThan((int)size.Bytes),
            (Criterion.Larger { Bytes: >= 0 and < int.MaxValue / 4 } size, true) =>
                SearchQuery.SmallerThan((2 * (int)size.Bytes) + 3),
            (Criterion.Dated { IsBySending: false } days, false) => Within(days),
            (Criterion.Header header, false) when IsMessageId(header) =>
                SearchQuery.HeaderContains(header.Name, header.Text),
            (Criterion.Header header, false) when !quirks.SearchesByWords => SearchQuery.HeaderContains(header.Name, ""),
            _ => null,
        };

        SearchQuery? Join(IReadOnlyList<Criterion> parts, bool needsAll)
        {
            var queries = parts.Select(each => Superset(each, isNegated)).ToList();
            return !needsAll && queries.Contains(null)
                ? null
                : queries.OfType<SearchQuery>().Aggregate(
                    (SearchQuery?)null, (so, query) => so is null ? query : needsAll ? so.And(query) : so.Or(query));
        }
    }

    /// <summary>A whole Message-Id is never encoded or folded, and every server indexes it.</summary>
    private static bool IsMessageId(Criterion.Header header) =>
        header.Name.Equals("Message-Id", StringComparison.OrdinalIgnoreCase)
        && header.Text is ['<', .., '>'] && Ascii.IsValid(header.Text) && !header.Text.Any(each => each <= ' ');

    /// <summary>With a margin, since the server's days are those of its own time zone.</summary>
    private static SearchQuery? Within(Criterion.Dated days)
    {
        var since = days.First == DateOnly.MinValue
            ? null
            : SearchQuery.DeliveredAfter(days.First.AddDays(-MarginInDays).ToDateTime(default));
        SearchQuery? before = days.Last == DateOnly.MaxValue
            ? null
            : SearchQuery.DeliveredBefore(days.Last.AddDays(MarginInDays + 1).ToDateTime(default));
        return since is not null && before is not null ? since.And(before) : since ?? before;
    }
}
