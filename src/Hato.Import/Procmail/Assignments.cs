using Hato.Import.Drafting;
using Hato.Mail;

namespace Hato.Import.Procmail;

/// <summary>Assignments, with the effects that some have in procmail.</summary>
internal sealed class Assignments(Expander expander, Deliveries deliveries)
{
    private RcVariables Variables => expander.Variables;

    /// <summary>MAILDIR and DEFAULT as they last were outside any block, if the file sets a DEFAULT.</summary>
    public (string Directory, string Folder)? UsualPlaces { get; private set; }

    /// <param name="assignment">Of any variable but those that name another file.</param>
    /// <param name="isConditional">Whether it is inside a block.</param>
    public Code Translate(Assignment assignment, bool isConditional)
    {
        var code = Assign(assignment, isConditional);
        if (!isConditional && Variables.Assigned.Contains("DEFAULT") && Variables.Known("MAILDIR") is { } directory
            && Variables.Known("DEFAULT") is [_, ..] folder and not ("/dev/null" or "|"))
        {
            UsualPlaces = (
                Path.TrimEndingDirectorySeparator(directory),
                Deliveries.Resolve(expander.Report.FullPath(folder, directory), directory));
        }

        return code;
    }

    private Code Assign(Assignment assignment, bool isConditional)
    {
        var (place, name) = (assignment.Place, assignment.Name);
        var mentionsOutcome =
            assignment.Value?.Any(piece => piece is Piece.Variable { Name: "?" or "-" or "LASTFOLDER" }) == true;
        if (name is "LOG" or "EXITCODE" && mentionsOutcome)
        {
            return Leave(assignment,
                name == "LOG" ? Leftovers.Logging : "the message is delivered even so, and is not tried again");
        }

        if (name == "TRAP" && PipeRecipe.MarksAsRead(string.Join('\n', place.Lines)))
            return Code.Of(Form.Call("add-flags", @"\Seen"));

        var value = assignment.Value is null ? null : expander.Expand(assignment.Value, place);
        value = value?.Text is null ? value : value with { MaySplit = false };
        switch (name)
        {
            case "MAILDIR":
                return Code.Of(Variables.Set(name, NewDirectory(deliveries.WithHome(value ?? "", place))));
            case "HOST" when value?.Text == "" || value is null
                || (isConditional && value.Text is { } host && host != LocalUser.Host):
                return deliveries.Drop(place);
            case "HOST":
                return Leave(assignment, "a filter runs on whichever machine it is on");
            case "LOG":
                return value is null || value.Text?.Trim() == "" ? Code.Nothing
                    : Code.Of(Form.Call("display", value.ToForm()));
            case "TRAP" when value?.Text is { } command:
                return command.Trim() == "" ? Code.Nothing
                    : Code.Of(Form.Call("after-delivery", expander.Programs.InShell(command, place)));
            case "TRAP" when value is not null:
                expander.Keep(place, "a filter runs no command that is made from the message", changesMail: true);
                return Code.Nothing;
            case "LOGFILE" or "VERBOSE" or "LOGABSTRACT":
                Leave(assignment, "Hato's log is ~/.hato/filter.log");
                break;
            case "LOCKFILE" or "LOCKSLEEP" or "LOCKTIMEOUT" or "TIMEOUT" or "UMASK" or "NORESRETRY" or "SUSPEND"
                or "LINEBUF" or "DELIVERED" or "COMSAT" or "DROPPRIVS" or "SHELLMETAS" or "SHELLFLAGS" or "MSGPREFIX"
                or "SHIFT":
                Leave(assignment, Leftovers.Tuning);
                break;
            case var _ when value?.Text == "/dev/null" && Variables.IsKept(name):
                expander.Keep(place, "a filter drops mail only by (discard), so this mail goes to the default folder",
                    changesMail: true);
                break;
            case var _ when value is null && !Variables.Values.ContainsKey(name) && name != "MATCH":
                return Leave(assignment, "procmail takes a lone word for a variable to unset");
        }

        // A command in backquotes may be there for what it does, and not for what it prints.
        var code = Code.Of(Variables.Set(name, value));
        return code.Forms is [] && name != "LOGFILE"
            && value?.ToForm().Walk().Any(part => part.Head == "program-output") == true
            ? Code.Of(value.ToForm())
            : code;
    }

    private Code Leave(Assignment assignment, string why)
    {
        expander.Keep(assignment.Place, $"{assignment.Name}: {why}", changesMail: false);
        return Code.Nothing;
    }

    /// <summary>MAILDIR is the current directory, so a relative one starts from the one before.</summary>
    private RcValue NewDirectory(RcValue name) => (name, Variables.Known("MAILDIR")) switch
    {
        ({ Text: "" }, _) => Variables["MAILDIR"]!,
        ({ Text: { } text }, var old) when old is not null || text[0] == '/' =>
            Path.GetFullPath(text, old ?? "/"),
        ({ Start: ['/', ..] }, _) => name,
        _ => RcValue.Of(Form.Call("in-directory", (Variables["MAILDIR"]! + "/").ToForm(), name.ToForm())),
    };
}
