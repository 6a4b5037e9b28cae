using Hato.Mail;
using Hato.Spam;
using Hato.Spam.Learning;
using Hato.Spam.Storage;
using Hato.Spam.Tokens;

namespace Hato.Filtering.Databases;

/// <summary>A user's spam model as it stood when a batch first asked it.</summary>
internal sealed class SpamDatabase(string path) : IDisposable
{
    private ModelFile? file;
    private Scorer? scorer;

    public string Path => path;

    private Tokenizer Tokenizer => field ??= new();

    public double Probability(Message message)
    {
        scorer ??= (file = Training.OpenUpgraded(path)).ScorerFor(Method.Markovian);
        return scorer.Probability(Tokenizer.Find(message));
    }

    public Lesson LessonOf(Message message, bool? isSpam) => Lesson.Of(message, isSpam, Tokenizer);

    /// <summary>Closes the model, so that the next question is put to it as it stands then.</summary>
    public void Dispose()
    {
        file?.Dispose();
        (file, scorer) = (null, null);
    }
}
