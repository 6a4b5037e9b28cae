using Hato.Mail;
using Hato.Spam.Learning;
using Hato.Spam.Storage;
using Hato.Spam.Tokens;

namespace Hato.Spam;

/// <summary>A spam model in a file, of the kind that <c>hato classify</c> and filters use.</summary>
/// <remarks>
/// It answers from the file as that stood when this was opened, or last trained or made to forget. One thread at a
/// time may use it. Any number of them, in any processes, may share a file.
/// </remarks>
public sealed class SpamModel : IDisposable
{
    private readonly Tokenizer tokenizer = new();
    private ModelFile file;
    private Scorer? scorer;
    private bool isDisposed;

    /// <summary>Opens a model. If there is no such file, it is untrained, and training creates the file.</summary>
    /// <exception cref="MailException">The file is not a model, is damaged, or needs a newer version.</exception>
    public SpamModel(string path) => file = new ModelFile(Path.GetFullPath(path));

    /// <summary>How many wanted messages it holds.</summary>
    public int HamCount => file.HamCount;

    /// <summary>How many unwanted messages it holds.</summary>
    public int SpamCount => file.SpamCount;

    /// <summary>Judges a message. Until the model holds both classes, every message has even odds.</summary>
    public Classification Classify(Message message)
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        scorer ??= file.ScorerFor(Method.Markovian);
        return new Classification(scorer.Probability(tokenizer.Find(message)));
    }

    /// <summary>
    /// Learns messages, durably, and all or none. One that is known already changes nothing, unless this corrects its
    /// class. One that is in both sequences is spam.
    /// </summary>
    /// <remarks>
    /// A call with a few messages is nearly always quick. One with many learns afresh from all that the model holds. It
    /// is done with each message before it asks for the next.
    /// </remarks>
    public void Train(IEnumerable<Message> ham, IEnumerable<Message> spam) =>
        Teach(LessonsOf(ham, isSpam: false).Concat(LessonsOf(spam, isSpam: true)));

    /// <summary>Takes messages out. Unknown ones are passed over.</summary>
    public void Forget(IEnumerable<Message> messages) => Teach(LessonsOf(messages, isSpam: null));

    public void Dispose()
    {
        isDisposed = true;
        file.Dispose();
    }

    private IEnumerable<Lesson> LessonsOf(IEnumerable<Message> messages, bool? isSpam) =>
        messages.Select(message => Lesson.Of(message, isSpam, tokenizer));

    private void Teach(IEnumerable<Lesson> lessons)
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        Training.Teach(file.Path, lessons);
        var taught = new ModelFile(file.Path);
        file.Dispose();
        (file, scorer) = (taught, null);
    }
}
