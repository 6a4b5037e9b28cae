using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Hato.Spam.Tokens;

namespace Hato.Spam.Learning;

/// <summary>
/// The evidence that a message is spam, and the bar that this must clear. Both are in units of the margin, at which
/// trained spam lies, and a message of which nothing is known has no evidence.
/// </summary>
/// <remarks>
/// The margin alone ranks mail well, but is sure of itself on kinds that it was never taught. The other terms hold it
/// back there. Their constants were fitted by cross-validation, over all the conditions of the benchmark together.
/// </remarks>
internal readonly struct Weighing
{
    // A few features should not count as much as many would.
    private const float Damping = 10;

    private const float WeightOfVote = 0.95f;
    private const float AbstainingVotes = 6;
    private const float StronglyHam = -2.7f;
    private const float WeightOfObjections = 0.15f;
    private const float FamiliarShare = 0.15f;

    // Up to the bar, the odds rise only to those of the default threshold.
    private const float LogOddsAtBar = 0.405f;
    private const float LogOddsPastBar = 4;

    private readonly Leanings leanings;
    private readonly float bodyScale;
    private readonly float headerScale;
    private readonly float perVote;
    private readonly float perObjection;
    private readonly float familiarity;

    public Weighing(Knowledge knowledge, ReadOnlySpan<uint> features, ReadOnlySpan<Entry> entries)
    {
        leanings = knowledge.Leanings;
        var inBody = Feature.CountInBody(features);
        var body = new Sums(leanings, features[..inBody], entries);
        var header = new Sums(leanings, features[inBody..], entries[inBody..]);
        (bodyScale, headerScale) = (ScaleFor(body.Length), ScaleFor(header.Length));
        Margin = (body.Weight * bodyScale) + (header.Weight * headerScale);

        // The words of the text vote by their counts alone, which no shortcut through the header can sway.
        perVote = WeightOfVote / (body.Votes + AbstainingVotes);

        // Spam has next to no features that are strongly of ham, and even ham of a new kind has some.
        var objections = body.Objections + header.Objections;
        perObjection = WeightOfObjections * MathF.Log(1 + objections) / Math.Max(objections, 1);

        var words = inBody - body.Chains;
        familiarity = Math.Min(1, (1 + words - body.Unseen + body.UnseenChains) / (1f + words) / FamiliarShare);
        Evidence = familiarity * (Margin + (perVote * body.Vote) - (perObjection * objections));
        Bar = knowledge.Bar.For(newPhrases: body.UnseenChains / (1f + body.Chains));
    }

    /// <summary>The part of the evidence that the weights give.</summary>
    public float Margin { get; }

    public float Evidence { get; }

    public float Bar { get; }

    public float LogOdds
    {
        get
        {
            var (size, bar) = Evidence > 0 ? (Evidence, Bar) : (-Evidence, SpamBar.Usual);
            var odds = size < bar ? LogOddsAtBar * size / bar : LogOddsAtBar + (LogOddsPastBar * (size - bar));
            return MathF.CopySign(odds, Evidence);
        }
    }

    /// <summary>Header and body are each scaled to the same length, so that neither drowns the other.</summary>
    public static float ScaleFor(float squaredLength) => MathF.Sqrt(0.5f / (Damping + squaredLength));

    /// <summary>What a feature's weight is multiplied by, in this message.</summary>
    public float ScaleOf(uint feature) => (feature & Feature.InHeader) == 0 ? bodyScale : headerScale;

    /// <summary>What one of its features adds to the log odds, before the bar is taken off.</summary>
    public float PartOf(uint feature, Entry entry)
    {
        var logOdds = leanings[entry.Counts].LogOdds;
        var vote = (feature & (Feature.InHeader | Feature.Chain)) == 0 ? perVote * logOdds * Math.Abs(logOdds) : 0;
        var objection = logOdds <= StronglyHam ? perObjection : 0;
        return LogOddsPastBar * familiarity * ((entry.Weight * ScaleOf(feature)) + vote - objection);
    }

    /// <summary>Totals over the features of one zone.</summary>
    private readonly struct Sums
    {
        public readonly float Weight;
        public readonly float Length;
        public readonly float Vote;
        public readonly float Votes;
        public readonly int Objections;
        public readonly int Chains;
        public readonly int Unseen;
        public readonly int UnseenChains;

        public Sums(Leanings leanings, ReadOnlySpan<uint> features, ReadOnlySpan<Entry> entries)
        {
            // This is most of the work of scoring, so the leanings are gathered first and then summed four at a time.
            Span<int> gathered = stackalloc int[(features.Length + 3) & ~3];
            var weight = 0f;
            for (var i = 0; i < features.Length; i++)
            {
                gathered[i] = leanings[entries[i].Counts].Packed | (int)(features[i] & Feature.Chain);
                weight += entries[i].Weight;
            }

            Vector128<float> vote = default, votes = default;
            Vector128<int> length = default, objections = default, chains = default;
            Vector128<int> unseen = default, unseenChains = default;
            foreach (var four in MemoryMarshal.Cast<int, Vector128<int>>(gathered))
            {
                var logOdds = Vector128.ConvertToSingle(four >> Leaning.LogOddsShift) * Leaning.LogOddsStep;
                var isWord = Vector128.IsZero(four & Vector128.Create((int)Feature.Chain));
                var isUnseen = four & Vector128.Create(Leaning.Unseen);
                var say = Vector128.Abs(logOdds) & isWord.AsSingle();
                (vote, votes) = (vote + (say * logOdds), votes + (say * say));
                length += four & Vector128.Create(Leaning.FreedomMask);
                objections -= Vector128.LessThanOrEqual(logOdds, Vector128.Create(StronglyHam)).AsInt32();
                chains -= ~isWord;
                (unseen, unseenChains) = (unseen + isUnseen, unseenChains + (isUnseen & ~isWord));
            }

            (Weight, Length) = (weight, Vector128.Sum(length) * Leaning.FreedomStep);
            (Vote, Votes, Objections) = (Vector128.Sum(vote), Vector128.Sum(votes), Vector128.Sum(objections));
            (Chains, UnseenChains) = (Vector128.Sum(chains), Vector128.Sum(unseenChains));
            Unseen = Vector128.Sum(unseen);
        }
    }
}
