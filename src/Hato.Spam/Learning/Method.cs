namespace Hato.Spam.Learning;

/// <summary>A way to learn. Each gives features weights, and the log odds of spam is a scaled sum of those.</summary>
internal abstract class Method
{
    public static Method Markovian { get; } = new MarginLearner();

    public static Method NaiveBayes { get; } = new BayesLearner();

    /// <summary>In the order of their tables in a model file.</summary>
    public static Method[] All { get; } = [Markovian, NaiveBayes];

    /// <summary>Learns from examples of both classes, given the vocabularies of their bodies and headers.</summary>
    public abstract WeightTable Learn(IReadOnlyList<Example> examples, Vocabulary body, Vocabulary header);

    /// <summary>How much each feature of a message counts, given how many it has in each zone.</summary>
    public abstract (float Body, float Header) Scales(int inBody, int inHeader);

    /// <summary>Whether a feature can have a weight at all.</summary>
    public virtual bool Uses(uint feature) => true;
}
