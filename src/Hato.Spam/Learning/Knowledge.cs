using Hato.Spam.Tokens;

namespace Hato.Spam.Learning;

/// <summary>What has been learned from examples of both classes.</summary>
internal sealed class Knowledge(FeatureTable body, FeatureTable header, int hamCount, int spamCount)
{
    public FeatureTable Body => body;

    public FeatureTable Header => header;

    /// <summary>How much ham the tables were made from.</summary>
    public int HamCount => hamCount;

    public int SpamCount => spamCount;

    public Leanings Leanings { get; } = new(hamCount, spamCount);

    public Caution Caution { get; set; }

    public SpamBar Bar => new(Caution, hamCount, spamCount);

    /// <summary>Entries that lessons have changed since the tables were made.</summary>
    public Dictionary<uint, Entry> Amendments { get; init; } = [];

    public FeatureTable TableOf(uint feature) => (feature & Feature.InHeader) == 0 ? body : header;

    /// <summary>Finds the entries of a message's features.</summary>
    public void Look(ReadOnlySpan<uint> features, Span<Entry> entries)
    {
        var inBody = Feature.CountInBody(features);
        body.Look(features[..inBody], entries);
        header.Look(features[inBody..], entries[inBody..]);
        for (var i = 0; i < features.Length && Amendments.Count > 0; i++)
        {
            if (Amendments.TryGetValue(features[i], out var amended))
                entries[i] = amended;
        }
    }
}
