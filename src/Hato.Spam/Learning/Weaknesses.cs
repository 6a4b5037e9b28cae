namespace Hato.Spam.Learning;

/// <summary>Reasons why a model's training is not yet enough to refuse mail by.</summary>
internal static class Weaknesses
{
    private const int EnoughOfAClass = SpamBar.EnoughOfAClass;
    private const int MostSpamForAHam = 10;
    private const int EnoughSenders = 20;
    private const float Narrow = 0.75f;
    private const float Noisy = 0.01f;

    /// <summary>A sentence for each, which says what to do.</summary>
    public static IEnumerable<string> Of(Examples examples, Knowledge? knowledge)
    {
        var (ham, spam) = (examples.HamCount, examples.SpamCount);
        if (Math.Min(ham, spam) < EnoughOfAClass)
            yield return $"the training is too small to refuse mail by; teach {EnoughOfAClass} of each class or more";
        else if (spam > MostSpamForAHam * ham)
            yield return "the training is too lopsided to refuse mail by; teach more ham";

        var senders = examples.All.Where(each => !each.IsSpam).Select(each => each.Provenance.Sender).ToList();
        var hasFewSenders = senders is not [] && !senders.Contains(0) && senders.Distinct().Count() < EnoughSenders;
        if (hasFewSenders || knowledge?.Caution.Narrowness >= Narrow)
        {
            yield return "the training is too narrow to refuse mail by, since "
                + (hasFewSenders ? "its ham is from few senders and lists" : "nearly all its ham is of one kind")
                + "; teach personal mail, lists, newsletters and receipts";
        }

        if (knowledge?.Caution.Contradicted is > Noisy and var share)
            yield return $"{100 * share:0.#}% of the training looks wrongly labelled; see -suspects";
    }
}
