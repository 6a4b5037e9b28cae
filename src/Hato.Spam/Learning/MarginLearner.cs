using System.Runtime.InteropServices;

namespace Hato.Spam.Learning;

/// <summary>How an example stands to the plane that parts the classes.</summary>
/// <param name="Force">How hard it pushes on the plane.</param>
/// <param name="MarginWithoutIt">How far on its own side the other examples would put it, up to 1.</param>
internal readonly record struct Standing(float Force, float MarginWithoutIt);

/// <summary>
/// A linear support vector machine on the features that examples share, solved by dual coordinate descent (Hsieh and
/// others, 2008).
/// </summary>
/// <remarks>
/// Its optimum does not depend on the order of training, as an online learner's result does. It has no bias, so that
/// what it has never seen lies on the plane. The constants were chosen by cross-validation, each from a range in which
/// it makes little difference.
/// </remarks>
internal static class MarginLearner
{
    private const int MostRounds = 10;
    private const int MostPassesInARound = 20;
    private const float Tolerance = 0.2f;

    // Low, so that the plane is not bent to fit a wrong label.
    private const float CostOfError = 4;

    /// <summary>How cheap an error is in a class. It is dearer in the smaller one, so that both count alike.</summary>
    public static float SoftnessOf(bool isSpam, Knowledge knowledge) =>
        (isSpam ? knowledge.SpamCount : knowledge.HamCount) / CostOfError / (knowledge.HamCount + knowledge.SpamCount);

    /// <summary>Puts weights into the tables of two vocabularies, and tells how each example then stands.</summary>
    public static Standing[] Learn(Example[] examples, Vocabulary bodies, Vocabulary headers, Knowledge knowledge)
    {
        var (body, header) = (new Zone(bodies, knowledge.Leanings), new Zone(headers, knowledge.Leanings));
        Point[] points = [.. examples.Select((example, i) => new Point(
            body.Measure(i, example.In(0).Length),
            header.Measure(i, example.Features.Length - example.In(0).Length),
            example.IsSpam ? 1 : -1,
            SoftnessOf(example.IsSpam, knowledge)))];

        // Only the points near the plane move it, so most passes are over those alone.
        var random = new Random(1);
        for (var round = 0; round < MostRounds && Pass([.. points]) > Tolerance; round++)
        {
            var pushing = Array.FindAll(points, point => point.Force > 0);
            for (var pass = 0; pass < MostPassesInARound && Pass(pushing) > Tolerance; pass++)
                pushing = Array.FindAll(pushing, point => point.Force > 0);
        }

        body.StoreWeights();
        header.StoreWeights();
        return Array.ConvertAll(points, point => new Standing(point.Force, 1 - (point.Force * point.Curvature)));

        float Pass(Point[] some)
        {
            random.Shuffle(some);
            return some.Select(Improve).DefaultIfEmpty().Max();
        }

        // Gives one point its best force, and says how far it was from that.
        float Improve(Point point)
        {
            var margin = body.Margin(point.Body) + header.Margin(point.Header);
            var shortfall = 1 - (point.Sign * margin) - (point.Softness * point.Force);
            var step = Math.Max(shortfall / point.Curvature, -point.Force);
            if (step == 0)
                return 0;

            point.Force += step;
            body.Move(point.Body, point.Sign * step);
            header.Move(point.Header, point.Sign * step);
            return Math.Abs(step * point.Curvature);
        }
    }

    /// <summary>An example's shared features in one zone.</summary>
    private readonly record struct Part(ReadOnlyMemory<int> Numbers, float Scale, float SquaredLength);

    private sealed record Point(Part Body, Part Header, int Sign, float Softness)
    {
        public float Force { get; set; }

        public float Curvature => Body.SquaredLength + Header.SquaredLength + Softness;
    }

    /// <summary>The weights of the shared features of one zone.</summary>
    private sealed class Zone
    {
        private readonly Vocabulary vocabulary;
        private readonly float[] freedoms;
        private readonly float[] weights;

        public Zone(Vocabulary vocabulary, Leanings leanings)
        {
            this.vocabulary = vocabulary;
            var shared = CollectionsMarshal.AsSpan(vocabulary.Shared);
            (weights, freedoms) = (new float[shared.Length], new float[shared.Length]);
            for (var i = 0; i < shared.Length; i++)
                freedoms[i] = leanings[shared[i].Counts].Freedom;
        }

        public Part Measure(int index, int features)
        {
            var row = vocabulary.Rows[index];
            var shared = Sum(freedoms, row.Span);
            var scale = Weighing.ScaleFor(shared + ((features - row.Length) * Leanings.FreedomOfRarities));
            return new(row, scale, shared * scale * scale);
        }

        public float Margin(in Part part) => Sum(weights, part.Numbers.Span) * part.Scale;

        public void Move(in Part part, float step)
        {
            var (moved, by, amount) = (weights, freedoms, step * part.Scale);
            foreach (var number in part.Numbers.Span)
                moved[number] += amount * by[number];
        }

        public void StoreWeights()
        {
            for (var i = 0; i < weights.Length; i++)
                vocabulary.Table.SetWeightAt(vocabulary.Shared[i].Slot, weights[i]);
        }

        private static float Sum(float[] values, ReadOnlySpan<int> numbers)
        {
            // Two sums, since each addition waits for the one before.
            var (even, odd) = (numbers.Length % 2 == 0 ? 0 : values[numbers[^1]], 0f);
            for (var i = 1; i < numbers.Length; i += 2)
                (even, odd) = (even + values[numbers[i - 1]], odd + values[numbers[i]]);
            return even + odd;
        }
    }
}
