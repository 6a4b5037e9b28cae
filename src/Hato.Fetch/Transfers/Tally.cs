using Hato.Mail;

namespace Hato.Fetch.Transfers;

/// <summary>How often something happened, and the first few cases. Its size does not grow with the mailbox.</summary>
internal sealed class Tally(string result)
{
    private const int MostExamples = 10;

    private readonly List<Omission> examples = [];

    public long Count { get; private set; }

    public IReadOnlyList<Omission> Examples => examples;

    public IEnumerable<string> Lines => examples
        .Select(example => $"{example.Origin}: {result}: {example.Reason}")
        .Concat(Count > examples.Count ? [$"{Count - examples.Count} more {result}"] : []);

    public void Absorb(Tally other)
    {
        examples.AddRange(other.examples.Take(MostExamples - examples.Count));
        Count += other.Count;
    }

    public void Add(Omission one)
    {
        if (++Count <= MostExamples)
            examples.Add(one);
    }
}
