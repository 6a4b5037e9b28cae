using System.Text.RegularExpressions;
using Hato.Import.Drafting;

namespace Hato.Import.Procmail;

/// <summary>The action of a recipe that runs a command.</summary>
internal sealed partial class PipeRecipe(
    Recipe recipe, RecipeAction.Pipe pipe, Expander expander, Deliveries deliveries)
{
    private readonly Feed feed = FeedOf(recipe);

    private Programs Programs => expander.Programs;

    private bool Waits => recipe.Has('w') || recipe.Has('W');

    public static Feed FeedOf(Recipe recipe) =>
        recipe.Has('h') == recipe.Has('b') ? Feed.All : recipe.Has('h') ? Feed.Header : Feed.Body;

    /// <summary>
    /// Whether a command is the old trick of moving a message that was just delivered, to mark it as read.
    /// </summary>
    public static bool MarksAsRead(string command) => command.Contains("LASTFOLDER") && command.Contains(":2,S");

    /// <param name="isWatched">Whether a later recipe asks if it succeeded.</param>
    /// <returns>What it does; or a test that does it and says if it succeeded, with what follows if so.</returns>
    public (Form? Attempt, Code Then) Translate(bool isWatched)
    {
        var (command, place, isCopy) = (pipe.Command, pipe.Place, recipe.Has('c'));
        if (pipe.Variable is { } name)
            return (null, Code.Of(expander.Variables.Set(name, Programs.OutputOf(command, place, feed))));
        if (command == "")
        {
            return (null,
                deliveries.Unsupported(place, "a filter cannot write to standard output", isCopy || recipe.Has('f')));
        }

        if (command.Contains("LASTFOLDER"))
        {
            expander.Keep(
                place, "a filter has no $LASTFOLDER, since it decides before anything is delivered; to mark mail as "
                + "read, use add-flags", changesMail: true);
            return (null, Code.Nothing);
        }

        var words = Programs.WordsOf(command, place);
        var program = Programs.NameOf(words);
        if (recipe.Has('f'))
        {
            return program == "formail" && feed != Feed.Body && Formail.Edits(words!) is { } edits
                ? (null, Code.Of(edits))
                : (Programs.PassThrough(command, place, feed, Waits), Code.Nothing);
        }

        if (isCopy && Programs.OnlyMakesDirectories(command))
        {
            expander.Keep(place, "Hato makes a folder's directories itself", changesMail: false);
            return (null, Code.Nothing);
        }

        if ((program == "formail" && Formail.FindsDuplicates(words!))
            || (Waits && (isWatched || (!isCopy && Asking().IsMatch(command)))))
        {
            return (Programs.Ask("succeeds?", command, place, feed), isCopy ? Code.Nothing : deliveries.Drop(place));
        }

        // The failure of one that only tells of the message must not send another copy to the default folder.
        var call = Programs.Call(command, place, feed);
        if (isCopy && (feed != Feed.All || recipe.Has('i') || Telling().IsMatch(command)))
            return (null, Code.Of(Form.Call("after-delivery", call)));
        return (null, deliveries.Pipe(call, isCopy));
    }

    [GeneratedRegex(@"\b(?:[ef]?grep|test|false|exit|bogofilter|clamd?scan)\b|\s-\w*D\s*[0-9]")]
    private static partial Regex Asking();

    [GeneratedRegex(
        @"\A\W*(?:/\S*/)?(?:echo|printf|notify-send|logger|[ap]*play|beep|touch"
        + @"|rm|cd|xmessage|zenity|osascript|growlnotify)\b")]
    private static partial Regex Telling();
}
