namespace Hato.Spam.Learning;

/// <summary>A way to learn. Each gives features weights, and the log odds of spam is a scaled sum of those.</summary>
internal abstract class Method
{
    public static Method Markovian { get; } = new MarginLearner();

    public static Method NaiveBayes { get; } = new BayesLearner();

    /// <summary>In the order of their tables in a model file.</summary>
    public static Method[] All { get; } = [Markovian, NaiveBayes];

    /// <summary>Learns from examples of both classes, with a weight for each entry of their vocabulary.</summary>
    public abstract (float[] Weights, float Bias) Learn(IReadOnlyList<Example> examples, Vocabulary vocabulary);

    /// <summary>How much each feature of a message counts, by where it stands.</summary>
    public abstract (float Body, float Header) Scales(ReadOnlySpan<uint> features);

    /// <summary>Whether a feature can have a weight at all.</summary>
    public virtual bool Uses(uint feature) => true;
}
