using System.Runtime.CompilerServices;
using System.Text;

namespace Hato.Spam.Tokens;

/// <summary>Adds the words of a text to a set, and the chains that neighbouring words make.</summary>
/// <param name="features">The set.</param>
/// <param name="text">The text.</param>
/// <param name="place">Where the text stands, such as a header's name. The same word elsewhere is another
/// feature.</param>
/// <param name="flags">Flags for every feature.</param>
internal ref struct WordScanner(FeatureSet features, ReadOnlySpan<char> text, ReadOnlySpan<char> place, uint flags)
{
    private const int LongestWord = 24;
    private const int LongestExactNumber = 3;

    // Salts, which keep the kinds of feature apart.
    private const ulong Shape = 0x100000001;
    private const ulong Capitals = 0x200000002;
    private const ulong Pair = 0x300000003;

    private static readonly CharacterKind[] AsciiKinds = [.. Enumerable.Range(0, 128).Select(Folding.KindOf)];

    private readonly ReadOnlySpan<char> text = text;
    private readonly ReadOnlySpan<char> place = place;
    private readonly ulong salt = Feature.Hash(place);

    // Longer chains help in the header's fixed forms. In prose they were measured to do harm.
    private readonly int reach = (flags & Feature.InHeader) != 0 ? 2 : 1;
    private InlineArray4<(ulong Hash, int Start)> words;
    private InlineArray4<(ulong Hash, int Start)> unspaced;
    private int wordCount;
    private int unspacedCount;
    private int taken;

    // The word that is being read: its hash as written, and with digits read as the letters that they resemble.
    private ulong hash;
    private ulong hashAsLetters;
    private int start;
    private int length;
    private int digits;
    private int capitals;

    /// <summary>Takes so many words at most, and says how many that was.</summary>
    public int Scan(int mostWords)
    {
        var at = 0;
        while (at < text.Length && taken < mostWords)
        {
            int character = text[at];
            if (character >= 128)
                at = IsPlainSyllable(character) ? TakeSyllables(at, mostWords) : TakeOther(at);
            else if (char.IsAsciiLetter((char)character))
                at = TakeAsciiLetters(at);
            else
                Take(character, AsciiKinds[character], at, ++at);
        }

        EndWord(at);
        return taken;
    }

    // Most of all text, so it has a loop of its own that keeps to registers.
    private int TakeAsciiLetters(int from)
    {
        var (all, plain, asLetters, big, at) = (text.Length, hash, hashAsLetters, 0, from);
        for (; at < all && char.IsAsciiLetter(text[at]); at++)
        {
            var letter = (ulong)Folding.AsciiSkeleton(text[at]);
            (plain, asLetters, big) =
                (Feature.Mix(plain, letter), Feature.Mix(asLetters, letter), big + (text[at] <= 'Z' ? 1 : 0));
        }

        start = length == 0 ? from : start;
        (hash, hashAsLetters, capitals, length) = (plain, asLetters, capitals + big, length + at - from);
        return at;
    }

    // Han and Hangul, which have no other forms to be folded from.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsPlainSyllable(int character) =>
        character is (>= 0x3400 and <= 0x9FFF) or (>= 0xAC00 and <= 0xD7A3);

    // Nearly all of a Chinese text. After two characters it is what AddRuns does, in a loop that keeps to registers.
    private int TakeSyllables(int from, int mostWords)
    {
        EndWord(from);
        var (at, end) = (from, Math.Min(text.Length, from + Math.Max(1, mostWords - taken)));
        for (; at < end && IsPlainSyllable(text[at]) && (unspacedCount < 2 || features.Labels is not null); at++)
            AddRuns(text[at], shortest: 1, at, at + 1);

        var (set, mixed, marks, first) = (features, salt, flags, at);
        var (last, earlier) = (unspaced[(unspacedCount - 1) & 3].Hash, unspaced[(unspacedCount - 2) & 3].Hash);
        foreach (var character in text[at..end])
        {
            if (!IsPlainSyllable(character))
                break;
            var one = Feature.Mix(Pair, character);
            var two = Feature.Mix(one, last);
            set.Add(Feature.Of(Feature.Mix(one, mixed), marks));
            set.Add(Feature.Of(Feature.Mix(two, mixed), marks));
            set.Add(Feature.Of(Feature.Mix(Feature.Mix(two, earlier), mixed), marks | Feature.Chain));
            (earlier, last, at) = (last, character, at + 1);
        }

        for (var i = Math.Max(first, at - 3); i < at; i++)
            unspaced[unspacedCount++ & 3] = (text[i], i);
        (taken, wordCount) = (taken + at - first, 0);
        return at;
    }

    private int TakeOther(int at)
    {
        Rune.DecodeFromUtf16(text[at..], out var rune, out var width);
        (var character, width) = Folding.ComposeHangul(text[at..]) ?? (rune.Value, width);
        if (Folding.KindOf(character) is CharacterKind.Ignored or CharacterKind.Separator
            || Folding.Decompose(character) is not { } plain)
        {
            Take(character, Folding.KindOf(character), at, at + width);
            return at + width;
        }

        foreach (var part in plain.EnumerateRunes())
            Take(part.Value, Folding.KindOf(part.Value), at, at + width);
        return at + width;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(int character, CharacterKind kind, int at, int end)
    {
        if (kind is CharacterKind.Letter)
        {
            capitals += (character < 128 ? character <= 'Z' : Rune.IsUpper(new Rune(character))) ? 1 : 0;
            var letter = Folding.Skeleton(character);
            Extend(letter, letter, at);
        }
        else if (kind is CharacterKind.Digit)
        {
            digits++;
            Extend(character, Folding.LetterLike(character), at);
        }
        else if (kind is not CharacterKind.Ignored)
        {
            EndWord(at);
            if (kind is CharacterKind.Sign)
                AddWord(Feature.Mix(Shape, (ulong)character), at, end);
            else if (kind is not CharacterKind.Separator)
                AddRuns(character, kind is CharacterKind.Syllable ? 1 : 2, at, end);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Extend(int character, int asLetter, int at)
    {
        if (length++ == 0)
            start = at;
        hash = Feature.Mix(hash, (ulong)character);
        hashAsLetters = Feature.Mix(hashAsLetters, (ulong)asLetter);
    }

    private void EndWord(int end)
    {
        if (length == 0)
            return;

        // Long numbers and codes are seldom seen twice, but their like is.
        var word = length > LongestWord ? Feature.Mix(Shape, 0)
            : digits == length && length > LongestExactNumber ? Feature.Mix(Shape, (ulong)length)
            : 2 * digits <= length && length > 3 ? hashAsLetters
            : hash;
        AddWord(word, start, end);
        if (capitals == length && length > 2)
            Add(Feature.Mix(word, Capitals), 0, start, end);
        (hash, hashAsLetters, length, digits, capitals, unspacedCount) = (0, 0, 0, 0, 0, 0);
    }

    /// <summary>Adds a word, and pairs it with each of the last few, at their distance.</summary>
    private void AddWord(ulong word, int from, int end)
    {
        Add(word, 0, from, end);
        for (var distance = 1; distance <= Math.Min(wordCount, reach); distance++)
        {
            var earlier = words[(wordCount - distance) & 3];
            Add(
                Feature.Mix(Feature.Mix(earlier.Hash, Pair + (ulong)distance), word),
                Feature.Chain,
                earlier.Start,
                end);
        }

        words[wordCount++ & 3] = (word, from);
        taken++;
    }

    /// <summary>
    /// Adds the runs that end in a character of a script without spaces: three lengths, from the shortest that means
    /// something. Spaces and punctuation do not end a run, since they may have been put there to hide it.
    /// </summary>
    private void AddRuns(int character, int shortest, int from, int end)
    {
        unspaced[unspacedCount++ & 3] = ((ulong)character, from);
        var run = Pair;
        for (var count = 1; count <= Math.Min(unspacedCount, shortest + 2); count++)
        {
            var earlier = unspaced[(unspacedCount - count) & 3];
            run = Feature.Mix(run, earlier.Hash);
            if (count >= shortest)
                Add(run, count == shortest + 2 ? Feature.Chain : 0, earlier.Start, end);
        }

        wordCount = 0;
        taken++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Add(ulong token, uint chain, int from, int end)
    {
        var feature = Feature.Of(Feature.Mix(token, salt), flags | chain);
        features.Add(feature);
        if (features.Labels is not null)
            Label(feature, from, end);
    }

    private readonly void Label(uint feature, int from, int end)
    {
        if (features.Labels!.ContainsKey(feature))
            return;
        var spaced =
            string.Join(' ', text[from..end].ToString().Split(default(char[]), StringSplitOptions.RemoveEmptyEntries));
        features.Labels[feature] = place.IsEmpty ? spaced : $"{place}: {spaced}";
    }
}
