using Hato.Spam.Tokens;

namespace Hato.Spam.Learning;

/// <summary>
/// A linear support vector machine on words and their chains, solved by dual coordinate descent (Hsieh and others, 2008).
/// </summary>
/// <remarks>
/// Its optimum does not depend on the order of training, as an online learner's result does. The constants were chosen
/// by cross-validation, each from a range in which it makes little difference.
/// </remarks>
internal sealed class MarginLearner : Method
{
    private const int MostPasses = 50;
    private const float Tolerance = 0.05f;
    private const float CostOfError = 50;
    private const float FreedomOfBias = 0.1f;
    private const float FreedomOfChains = 0.5f;
    private const float FreedomOfRarities = 0.1f;

    // A few features should not count as much as many would.
    private const float Damping = 20;

    // Trained ham lies at a margin of -1 or below, and spam at 1 or above. Losing ham is the worse mistake, so even
    // odds are put on the spam side of the middle.
    private const float MarginOfEvenOdds = 0.3f;
    private const float LogOddsPerMargin = 4.5f;

    // Header and body are each scaled to the same length, so that neither drowns the other.
    public override (float Body, float Header) Scales(ReadOnlySpan<uint> features)
    {
        var inHeader = 0u;
        foreach (var feature in features)
            inHeader += feature & Feature.InHeader;
        return (MathF.Sqrt(0.5f / (Damping + features.Length - inHeader)), MathF.Sqrt(0.5f / (Damping + inHeader)));
    }

    public override (float[] Weights, float Bias) Learn(IReadOnlyList<Example> examples, Vocabulary vocabulary)
    {
        var freedoms = vocabulary.ByCounts((inHam, inSpam) => Freedom(vocabulary, inHam, inSpam));
        for (var i = 0; i < freedoms.Length; i++)
            freedoms[i] *= (vocabulary.Entries[i].Feature & Feature.Chain) == 0 ? 1 : FreedomOfChains;
        var plane = new Plane(freedoms);
        Row[] rows = [.. examples.Select((example, i) => MakeRow(example, vocabulary.Rows[i], vocabulary, plane))];

        var random = new Random(1);
        for (var (pass, worst) = (0, 1f); pass < MostPasses && worst > Tolerance; pass++)
        {
            random.Shuffle(rows);
            worst = rows.Max(plane.Improve);
        }

        for (var i = 0; i < plane.Weights.Length; i++)
            plane.Weights[i] *= LogOddsPerMargin;
        return (plane.Weights, (plane.Bias - MarginOfEvenOdds) * LogOddsPerMargin);
    }

    /// <summary>
    /// How readily a feature's weight moves: more if it leans to one class, and if it is common. Otherwise the rare
    /// words that only one message has would explain that message, and nothing would be learned from it.
    /// </summary>
    private static float Freedom(Vocabulary vocabulary, int inHam, int inSpam)
    {
        var leaning = (1 + Math.Abs(vocabulary.LogOdds(inHam, inSpam))) / 3;
        var rarity = MathF.Log(1 + ((float)vocabulary.Rows.Length / (inHam + inSpam))) / 4;
        return leaning * leaning * leaning / (rarity * rarity) * (inHam + inSpam == 1 ? FreedomOfRarities : 1);
    }

    private Row MakeRow(Example example, int[] numbers, Vocabulary vocabulary, Plane plane)
    {
        var (body, header) = Scales(example.Features);
        var sorted = new int[numbers.Length];
        var (inBody, headerStart, length) = (0, numbers.Length, 0f);
        for (var i = 0; i < numbers.Length; i++)
        {
            var isInBody = (example.Features[i] & Feature.InHeader) == 0;
            sorted[isInBody ? inBody++ : --headerStart] = numbers[i];
            length += plane.Freedoms[numbers[i]] * (isInBody ? body * body : header * header);
        }

        // An error costs more in the smaller class, so that both count alike.
        var share = (float)(example.IsSpam ? vocabulary.SpamCount : vocabulary.HamCount) / vocabulary.Rows.Length;
        return new Row(sorted, inBody, body, header, example.IsSpam ? 1 : -1, share / CostOfError, length + FreedomOfBias);
    }

    /// <summary>An example: the numbers of its features, with those of its body first.</summary>
    private sealed record Row(
        int[] Numbers, int InBody, float BodyScale, float HeaderScale, int Sign, float Softness, float SquaredLength)
    {
        /// <summary>How hard it pushes on the plane.</summary>
        public float Force { get; set; }
    }

    private sealed class Plane(float[] freedoms)
    {
        public float[] Freedoms => freedoms;

        public float[] Weights { get; } = new float[freedoms.Length];

        public float Bias { get; private set; }

        /// <summary>Gives one example its best force, and says how far it was from that.</summary>
        public float Improve(Row row)
        {
            var (body, header) = (row.Numbers.AsMemory(0, row.InBody), row.Numbers.AsMemory(row.InBody));
            var margin = (Sum(body.Span) * row.BodyScale) + (Sum(header.Span) * row.HeaderScale) + Bias;
            var shortfall = 1 - (row.Sign * margin) - (row.Softness * row.Force);
            var curvature = row.SquaredLength + row.Softness;
            var step = Math.Max(shortfall / curvature, -row.Force);
            if (step == 0)
                return 0;

            row.Force += step;
            Move(body.Span, row.Sign * step * row.BodyScale);
            Move(header.Span, row.Sign * step * row.HeaderScale);
            Bias += row.Sign * step * FreedomOfBias;
            return Math.Abs(step * curvature);
        }

        private float Sum(ReadOnlySpan<int> numbers)
        {
            var (weights, sum) = (Weights, 0f);
            foreach (var number in numbers)
                sum += weights[number];
            return sum;
        }

        private void Move(ReadOnlySpan<int> numbers, float amount)
        {
            var weights = Weights;
            foreach (var number in numbers)
                weights[number] += amount * freedoms[number];
        }
    }
}
