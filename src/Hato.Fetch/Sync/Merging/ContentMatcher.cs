using Hato.Fetch.Sync.Model;

namespace Hato.Fetch.Sync.Merging;

/// <summary>A message that may be the same as another. Only two with the same scope are compared.</summary>
internal readonly record struct Candidate(Pair Pair, SyncFolder? Scope, FlagSet Flags)
{
    public MessagePrint Print => Pair.Print!;
}

/// <summary>
/// Tells which messages of one list are those of another, one for one. A server's message is downloaded for it only if
/// its header and size leave a doubt.
/// </summary>
/// <param name="findDigests">Reads some messages, and completes their fingerprints.</param>
/// <param name="goesByOutline">Whether a server rewrites mail, so that only its header's outline is left to go by.</param>
internal sealed class ContentMatcher(Action<List<Pair>> findDigests, bool goesByOutline)
{
    /// <param name="lefts">One list.</param>
    /// <param name="rights">The other.</param>
    /// <param name="mayTrustOutline">Whether two that are alone in their header and size are the same.</param>
    public List<(Pair Left, Pair Right)> Match(
        IEnumerable<Candidate> lefts, IEnumerable<Candidate> rights, Func<Pair, Pair, bool> mayTrustOutline)
    {
        var round = new Round(lefts.Where(each => each.Pair.Print is not null).ToList());
        if (round.Lefts is [] || (round.Rights = [.. rights.Where(each => each.Pair.Print is not null)]) is [])
            return [];
        round.PairInOrder(each => each.Print.GmailId);
        round.PairInOrder(each => each.Print.Digest);
        if (goesByOutline)
        {
            round.PairInOrder(each => (long?)each.Print.Outline);
            return round.Matches;
        }

        round.PairIfAlone(
            (left, right) => IsOpen(left, right) && left.Print.HasId && mayTrustOutline(left.Pair, right.Pair));
        findDigests([.. Doubtful(round.Lefts, round.Rights), .. Doubtful(round.Rights, round.Lefts)]);
        round.PairInOrder(each => each.Print.Digest);
        return round.Matches;
    }

    /// <summary>Whether nothing has shown yet that two are different.</summary>
    private static bool IsOpen(Candidate one, Candidate other) =>
        (one.Print.Digest is null || other.Print.Digest is null)
            && (one.Print.GmailId is null || other.Print.GmailId is null);

    // A server may miss the fields of a broken header, and then only the size is the same.
    private static IEnumerable<Pair> Doubtful(List<Candidate> these, List<Candidate> others)
    {
        var byKey = others.ToLookup(each => (each.Scope, each.Print.Key));
        var bySize = others.ToLookup(each => (each.Scope, each.Print.Size));
        return these
            .Where(each => each.Print.Digest is null && byKey[(each.Scope, each.Print.Key)]
                .Concat(bySize[(each.Scope, each.Print.Size)].Where(other => !each.Print.HasId || !other.Print.HasId))
                .Any(other => IsOpen(each, other)))
            .Select(each => each.Pair);
    }

    private sealed class Round(List<Candidate> lefts)
    {
        public List<Candidate> Lefts => lefts;

        public List<Candidate> Rights { get; set; } = [];

        public List<(Pair Left, Pair Right)> Matches { get; } = [];

        /// <summary>Of several equal messages, those with the same flags go together.</summary>
        public void PairInOrder<T>(Func<Candidate, T?> keyOf)
            where T : struct
        {
            PairBy(each => (each.Scope, keyOf(each), each.Flags));
            PairBy(each => (each.Scope, keyOf(each), default));

            void PairBy(Func<Candidate, (SyncFolder?, T? Key, FlagSet)> groupOf)
            {
                var waiting = Rights.Where(each => keyOf(each) is not null).GroupBy(groupOf)
                    .ToDictionary(group => group.Key, group => new Queue<Candidate>(group));
                Take(Lefts.Select(left => (left, waiting.GetValueOrDefault(groupOf(left))))
                    .Where(each => each.Item2?.Count > 0)
                    .Select(each => (each.left, each.Item2!.Dequeue())));
            }
        }

        public void PairIfAlone(Func<Candidate, Candidate, bool> isSame)
        {
            var rights = Rights.ToLookup(OutlineOf);
            Take(Lefts.GroupBy(OutlineOf)
                .Where(group => group.Count() == 1 && rights[group.Key].Count() == 1)
                .Select(group => (group.First(), rights[group.Key].First()))
                .Where(each => isSame(each.Item1, each.Item2)));

            static (SyncFolder?, long, long) OutlineOf(Candidate each) =>
                (each.Scope, each.Print.Outline, each.Print.Size);
        }

        private void Take(IEnumerable<(Candidate Left, Candidate Right)> found)
        {
            var before = Matches.Count;
            Matches.AddRange(found.Select(each => (each.Left.Pair, each.Right.Pair)));
            var taken = Matches.Skip(before).SelectMany(each => new[] { each.Left, each.Right }).ToHashSet();
            Lefts.RemoveAll(each => taken.Contains(each.Pair));
            Rights.RemoveAll(each => taken.Contains(each.Pair));
        }
    }
}
