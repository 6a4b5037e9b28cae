using Hato.Mail;
using Hato.Scheme;
using Hato.Scheme.Execution;
using Hato.Scheme.Numbers;
using Hato.Scheme.Primitives;
using Hato.Spam.Learning;

namespace Hato.Filtering.Language;

/// <summary>The user's spam model, which is the one that hato-classify uses.</summary>
internal static class SpamPrimitives
{
    [Primitive("spam-probability")]
    public static double Probability(Machine machine, FilterRun run)
    {
        try
        {
            return run.SpamProbability ??= run.Context.Databases.Spam.Probability(run.Message);
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            // Without its model, the rest of the filter can still sort the mail.
            machine.Ports.Error.Write($"spam-probability: {failure.Message}\n");
            return (run.SpamProbability = 0.5).Value;
        }
    }

    [Primitive("is-spam?")]
    public static bool IsSpam(Machine machine, FilterRun run, Value? threshold = null) =>
        Probability(machine, run) > (threshold is { } given ? Tower.ToDouble(given) : Scorer.DefaultThreshold);

    [Primitive("mail-stats")]
    public static MailStatistics Statistics(Machine machine, Value mail) =>
        new(HeaderPrimitives.AsMail(mail), Probability(machine, HeaderPrimitives.AsMail(mail)));

    [Primitive("train-spam")]
    public static void TrainSpam(FilterRun run) => run.Teach(isSpam: true);

    [Primitive("train-ham")]
    public static void TrainHam(FilterRun run) => run.Teach(isSpam: false);

    [Primitive("untrain")]
    public static void Untrain(FilterRun run) => run.Teach(isSpam: null);
}
