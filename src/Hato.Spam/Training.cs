using Hato.Spam.Learning;
using Hato.Spam.Storage;

namespace Hato.Spam;

/// <summary>What some lessons did to a model.</summary>
/// <param name="Outcomes">One for each lesson.</param>
/// <param name="Examples">What the model now holds.</param>
internal sealed record Training(LessonOutcome[] Outcomes, Examples Examples)
{
    /// <summary>Teaches a model, durably and all at once. One that learns nothing new is left untouched.</summary>
    public static Training Teach(string path, IEnumerable<Lesson> lessons)
    {
        Training? done = null;
        ModelFile.Update(path, old =>
        {
            var examples = old.ReadExamples();
            done = new([.. lessons.Select(examples.Apply)], examples);
            return done.Outcomes.Any(outcome => outcome != LessonOutcome.Unchanged) ? examples : null;
        });
        return done!;
    }
}
