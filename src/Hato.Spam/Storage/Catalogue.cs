using System.Runtime.CompilerServices;
using Hato.Mail.Files;
using Hato.Spam.Learning;

namespace Hato.Spam.Storage;

/// <summary>The messages that a model file holds, by its cards and its log. Each is read when asked for.</summary>
internal sealed class Catalogue
{
    private readonly OpenFile file;
    private readonly Front front;
    private readonly Card[] cards;
    private readonly Dictionary<MessageDigest, Change> changed = [];

    public Catalogue(OpenFile file, Front front, IEnumerable<Change> changes)
    {
        (this.file, this.front) = (file, front);
        cards = file.ReadArray<Card>(Front.StartOfCards, front.Count);
        if (Layout.Sum<Card>(cards, (uint)front.HamCount) != front.CardSum)
            throw Layout.Damaged(file.Path);
        foreach (var change in changes)
            Note(change);
    }

    public List<Holding> Holdings
    {
        get
        {
            var holdings = new List<Holding>(cards.Length + changed.Count);
            foreach (var card in cards)
            {
                if (!changed.ContainsKey(card.Holding.Identity))
                    holdings.Add(card.Holding);
            }

            holdings.AddRange(ChangedExamples.Select(example => example.Holding));
            return holdings;
        }
    }

    private IEnumerable<Example> ChangedExamples => changed.Values.Select(change => change.Example).OfType<Example>();

    /// <summary>Takes in a change, without writing it.</summary>
    public void Note(Change change) => changed[change.Identity] = change;

    /// <summary>How a message now stands.</summary>
    public Change Find(MessageDigest identity)
    {
        if (changed.TryGetValue(identity, out var change))
            return change;
        var offset = front.StartOfExamples;
        for (var i = 0; i < cards.Length; offset += cards[i++].ExampleBytes)
        {
            if (cards[i].Holding.Identity != identity)
                continue;
            var force = file.Read<float>(front.End + Unsafe.SizeOf<Summary>() + (sizeof(float) * i));
            return new(identity, cards[i].Read(file.ReadArray<byte>(offset, cards[i].ExampleBytes)), force);
        }

        return new(identity, null);
    }

    /// <param name="expectedSum">The checksum of the examples that the cards stand for.</param>
    public Examples ReadAll(uint expectedSum)
    {
        var (examples, sum, offset) = (new Examples(), 0u, front.StartOfExamples);

        // Through a small buffer, since fresh memory costs more than reading does.
        var buffer = new byte[1 << 19];
        Span<byte> ahead = [];
        foreach (var card in cards)
        {
            if (ahead.Length < card.ExampleBytes)
                file.ReadExactly(ahead = buffer.AsSpan(0, (int)Math.Min(buffer.Length, front.End - offset)), offset);
            if (ahead.Length < card.ExampleBytes)
                throw Layout.Damaged(file.Path);
            sum = Layout.Sum<byte>(ahead[..card.ExampleBytes], sum);
            if (!changed.ContainsKey(card.Holding.Identity))
                examples.Apply(Lesson.Of(card.Read(ahead)));
            ahead = ahead[card.ExampleBytes..];
            offset += card.ExampleBytes;
        }

        foreach (var example in ChangedExamples)
            examples.Apply(Lesson.Of(example));
        return sum == expectedSum ? examples : throw Layout.Damaged(file.Path);
    }
}
