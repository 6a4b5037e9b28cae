using Hato.Spam.Tokens;

namespace Hato.Spam.Learning;

/// <summary>
/// A linear support vector machine on words and their chains, solved by dual coordinate descent (Hsieh and others,
/// 2008).
/// </summary>
/// <remarks>
/// Its optimum does not depend on the order of training, as an online learner's result does. The constants were chosen
/// by cross-validation, each from a range in which it makes little difference.
/// </remarks>
internal sealed class MarginLearner : Method
{
    private const int MostRounds = 10;
    private const int MostPassesInARound = 20;
    private const float Tolerance = 0.05f;
    private const float CostOfError = 50;
    private const float FreedomOfBias = 0.1f;
    private const float FreedomOfChains = 0.5f;
    private const float FreedomOfRarities = 0.07f;

    // A few features should not count as much as many would.
    private const float Damping = 20;

    // Trained ham lies at a margin of -1 or below, and spam at 1 or above. Losing ham is the worse mistake, so even
    // odds are put on the spam side of the middle.
    private const float MarginOfEvenOdds = 0.3f;
    private const float LogOddsPerMargin = 4.5f;

    // Header and body are each scaled to the same length, so that neither drowns the other.
    public override (float Body, float Header) Scales(int inBody, int inHeader) =>
        (MathF.Sqrt(0.5f / (Damping + inBody)), MathF.Sqrt(0.5f / (Damping + inHeader)));

    public override WeightTable Learn(IReadOnlyList<Example> examples, Vocabulary body, Vocabulary header)
    {
        var plane = new Plane(new Zone(body), new Zone(header));
        Point[] points = [.. examples.Select((example, i) => Place(example, i, plane))];

        // Only the points near the plane move it, so most passes are over those alone.
        var random = new Random(1);
        for (var round = 0; round < MostRounds && Pass(points) > Tolerance; round++)
        {
            var pushing = Array.FindAll(points, point => point.Force > 0);
            for (var pass = 0; pass < MostPassesInARound && Pass(pushing) > Tolerance; pass++)
                pushing = Array.FindAll(pushing, point => point.Force > 0);
        }

        var weights = new WeightTable.Builder();
        plane.Body.AddWeights(weights, points.Select(point => (point.Body, point.Sign * point.Force)));
        plane.Header.AddWeights(weights, points.Select(point => (point.Header, point.Sign * point.Force)));
        return weights.Build((plane.Bias - MarginOfEvenOdds) * LogOddsPerMargin);

        float Pass(Point[] some)
        {
            random.Shuffle(some);
            return some.Select(plane.Improve).DefaultIfEmpty().Max();
        }
    }

    private Point Place(Example example, int index, Plane plane)
    {
        var scales = Scales(example.In(0).Length, example.In(Feature.InHeader).Length);
        var body = plane.Body.Measure(index, scales.Body, example.IsSpam);
        var header = plane.Header.Measure(index, scales.Header, example.IsSpam);

        // An error costs more in the smaller class, so that both count alike. Features that a point alone has help
        // only that point, which is the same as making its error cheaper.
        var softness =
            (plane.Body.Vocabulary.ShareOf(example.IsSpam) / CostOfError) + body.OwnLength + header.OwnLength;
        return new Point(body, header, example.IsSpam ? 1 : -1, softness);
    }

    /// <summary>An example's features in one zone. The lengths are squared.</summary>
    private readonly record struct Part(Vocabulary.Row Row, float Scale, float SharedLength, float OwnFreedom)
    {
        public float OwnLength => Row.Own.Length * OwnFreedom * Scale * Scale;
    }

    private sealed record Point(Part Body, Part Header, int Sign, float Softness)
    {
        /// <summary>How hard it pushes on the plane.</summary>
        public float Force { get; set; }
    }

    private sealed record Plane(Zone Body, Zone Header)
    {
        public float Bias { get; private set; }

        /// <summary>Gives one point its best force, and says how far it was from that.</summary>
        public float Improve(Point point)
        {
            var margin = Body.Margin(point.Body) + Header.Margin(point.Header) + Bias;
            var shortfall = 1 - (point.Sign * margin) - (point.Softness * point.Force);
            var curvature = point.Body.SharedLength + point.Header.SharedLength + FreedomOfBias + point.Softness;
            var step = Math.Max(shortfall / curvature, -point.Force);
            if (step == 0)
                return 0;

            point.Force += step;
            Body.Move(point.Body, point.Sign * step);
            Header.Move(point.Header, point.Sign * step);
            Bias += point.Sign * step * FreedomOfBias;
            return Math.Abs(step * curvature);
        }
    }

    /// <summary>The weights of the shared features of one zone.</summary>
    private sealed class Zone
    {
        private readonly float[] freedoms;
        private readonly float[] weights;

        public Zone(Vocabulary vocabulary)
        {
            Vocabulary = vocabulary;
            weights = new float[vocabulary.Entries.Length];
            freedoms = Array.ConvertAll(vocabulary.Entries, entry =>
                Freedom(entry.InHam, entry.InSpam) * ((entry.Feature & Feature.Chain) == 0 ? 1 : FreedomOfChains));
        }

        public Vocabulary Vocabulary { get; }

        public Part Measure(int index, float scale, bool isSpam) => new(
            Vocabulary.Rows[index],
            scale,
            Sum(freedoms, Vocabulary.Rows[index].Shared) * scale * scale,
            FreedomOfRarities * (isSpam ? Freedom(0, 1) : Freedom(1, 0)));

        public float Margin(in Part part) => Sum(weights, part.Row.Shared) * part.Scale;

        public void Move(in Part part, float step)
        {
            var (moved, by, amount) = (weights, freedoms, step * part.Scale);
            foreach (var number in part.Row.Shared)
                moved[number] += amount * by[number];
        }

        public void AddWeights(WeightTable.Builder table, IEnumerable<(Part Part, float Push)> points)
        {
            for (var i = 0; i < weights.Length; i++)
                table.Add(Vocabulary.Entries[i].Feature, weights[i] * LogOddsPerMargin);
            foreach (var (part, push) in points.Where(point => point.Push != 0))
            {
                foreach (var feature in part.Row.Own)
                    table.Add(feature, push * part.Scale * part.OwnFreedom * LogOddsPerMargin);
            }
        }

        private static float Sum(float[] values, ReadOnlySpan<uint> numbers)
        {
            // Two sums, since each addition waits for the one before.
            var (even, odd) = (numbers.Length % 2 == 0 ? 0 : values[numbers[^1]], 0f);
            for (var i = 1; i < numbers.Length; i += 2)
                (even, odd) = (even + values[numbers[i - 1]], odd + values[numbers[i]]);
            return even + odd;
        }

        /// <summary>
        /// How readily a feature's weight moves: more if it leans to one class, and if it is common. Otherwise the rare
        /// words of a message would explain that message, and nothing general would be learned from it.
        /// </summary>
        private float Freedom(int inHam, int inSpam)
        {
            var leaning = (1 + Math.Abs(Vocabulary.LogOdds(inHam, inSpam))) / 3;
            var rarity = MathF.Log(1 + ((float)Vocabulary.Rows.Length / (inHam + inSpam))) / 4;
            return leaning * leaning * leaning / (rarity * rarity);
        }
    }
}
