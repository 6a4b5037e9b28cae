namespace Hato.Spam.Learning;

/// <summary>What the training as a whole gives cause to doubt.</summary>
/// <param name="Narrowness">From 0 to 1: how nearly one feature, such as a List-Id, tells its ham from spam.</param>
/// <param name="Contradicted">The share of the examples that the others say are of the other class.</param>
internal readonly record struct Caution(float Narrowness, float Contradicted);

/// <summary>How much of the evidence of a <see cref="Weighing"/> it takes to call a message spam.</summary>
internal readonly struct SpamBar(Caution caution, int hamCount, int spamCount)
{
    public const float Usual = 0.38f;
    public const int EnoughOfAClass = 200;

    private const float ForNarrowness = 1;

    private const float UsualContradicted = 0.005f;
    private const float ForContradicted = 12;
    private const float MostForContradicted = 0.3f;

    // New mail of a class with few examples shares few features with them, and so leans to the other class.
    private const float ForLackOfHam = 0.12f;
    private const float ForLackOfSpam = -0.2f;
    private const float MostLack = 1.4f;

    private readonly float least = Usual + (ForLackOfHam * Lack(hamCount)) + (ForLackOfSpam * Lack(spamCount))
        + Math.Clamp(ForContradicted * (caution.Contradicted - UsualContradicted), 0, MostForContradicted);

    /// <summary>If all the ham is of one kind, then new prose may as well be another kind of ham as spam.</summary>
    /// <param name="newPhrases">The share of the chains in a message's text that have never been seen.</param>
    public float For(float newPhrases) => least + (ForNarrowness * caution.Narrowness * newPhrases);

    private static float Lack(int count) => Math.Clamp(MathF.Log((float)EnoughOfAClass / count), 0, MostLack);
}
