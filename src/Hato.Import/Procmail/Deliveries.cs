using Hato.Import.Drafting;
using Hato.Import.Reading;
using Hato.Mail;
using Hato.Mail.Headers;

namespace Hato.Import.Procmail;

/// <summary>The code that files, forwards or drops a message, and ends the filter unless it is for a copy.</summary>
internal sealed class Deliveries(Expander expander)
{
    private static readonly Form[] AsCopy = [Form.Word("'copy"), Form.True];

    private bool hasCopies;

    /// <summary>Whether this is inside a block with the flag c, whose end is not the message's.</summary>
    public bool IsInClone { get; set; }

    /// <summary>The first folder that procmail would make an mbox.</summary>
    public Place? FirstMbox { get; private set; }

    private RcVariables Variables => expander.Variables;

    private Report Report => expander.Report;

    private Code End => new([Form.Call(IsInClone ? Code.Done : Code.Return)], Ends: true);

    /// <summary>A full path with no dots for levels, which keeps the ending that chooses a folder's format.</summary>
    public static string Resolve(string name, string directory) =>
        Path.GetFullPath(name, directory).TrimEnd('/')
            + (name.EndsWith("/.", StringComparison.Ordinal) ? "/." : name.EndsWith('/') ? "/" : "");

    /// <summary>procmail takes a tilde for a plain name, which nobody means by it.</summary>
    public RcValue WithHome(RcValue name, Place place)
    {
        if (name.Start is not ("~" or ['~', '/', ..]))
            return name;
        Report.Note(place, "procmail does not know ~, and Hato takes it for your home");
        return name with { Start = Report.Home + name.Start[1..] };
    }

    public Code ToDefault(Place place) =>
        Variables["DEFAULT"] is { Text: not "" } folder
        && ToFolders([folder with { MaySplit = false }], place, isCopy: false) is { Ends: true } code
            ? code
            : ToResults([Form.False], place, isCopy: false);

    public Code ToFolders(List<RcValue> words, Place place, bool isCopy)
    {
        var names = words.ConvertAll(word => WithHome(word, place));
        if (names is [] or [{ Text: "" or "/dev/null/" }, ..])
        {
            expander.Keep(place, "this names no folder, so procmail goes on to the next recipe", changesMail: false);
            return Code.Nothing;
        }

        if (names[0].Text == "|")
            return Unsupported(place, "a filter cannot write to standard output", isCopy);
        if (names[0].Text == "/dev/null")
            return isCopy ? Code.Nothing : Drop(place);

        if (names.Count > 1 && !IsDirectory(names[0]))
        {
            Report.Note(place, "procmail uses only the first of these words, since that is no directory");
            names = names[..1];
        }

        return ToResults(names.ConvertAll(name => FolderOf(name, place)), place, isCopy);
    }

    public Code Forward(List<RcValue> words, Place place, bool isCopy)
    {
        var addresses = words.SelectMany(word => word.Text?.Split(',', StringSplitOptions.RemoveEmptyEntries)
            .Select(each => (RcValue)each.Trim('<', '>')) ?? [word])
            .Where(word => word.Text != "--")
            .Select(word => word.Text?.Contains('@') == false ? word + "@localhost" : word)
            .ToList();
        if (addresses is [])
        {
            expander.Keep(place, "this names no address, so procmail goes on to the next recipe", changesMail: false);
            return Code.Nothing;
        }

        if (addresses.Exists(
            each => each.Text is { } text && (text[0] == '-' || text.Contains('/') || !EnvelopeAddress.IsPlain(text))))
        {
            var sendmail = Variables.Known("SENDMAIL") is ['/', ..] path ? path : "/usr/sbin/sendmail";
            return Pipe([sendmail, "-oi", .. words.Select(word => word.ToForm())], isCopy);
        }

        if (addresses.Exists(each => each.Text is null || !LocalUser.IsLocal(each.Text)))
            Report.Note(place, "to forward mail to another machine, run hato deliver or hato fetch with --allow-relay");
        Form[] options = isCopy || IsInClone ? AsCopy : [];
        hasCopies |= options is not [];
        var code = Code.Of(addresses.Select(each => Form.Call(
            "redirect",
            [each.Text ?? Form.Call("to-address", Form.Call("string-trim-both", each.ToForm())), .. options])));
        return isCopy ? code : code.Then(End);
    }

    public Code Pipe(List<Form> call, bool isCopy)
    {
        hasCopies |= isCopy || IsInClone;
        var code = Code.Of(Form.Call("pipe-to", isCopy || IsInClone ? [.. call, .. AsCopy] : call));
        return isCopy ? code : code.Then(End);
    }

    /// <summary>The end of a message that goes nowhere, or that EXITCODE has the mail server send back.</summary>
    public Code Drop(Place place)
    {
        if (IsInClone)
            return End;
        if (ExitCode() is 0 or 99)
            return new([Form.Call("discard")], Ends: true);
        if (ExitCode() == 75 || hasCopies)
        {
            return Unsupported(
                place, "a filter cannot have a message tried again, or refuse one that it has copied", isCopy: false);
        }

        Report.Note(place, "to have the mail server send refused mail back, run hato deliver with --bounce");
        return new([Form.Call("refuse")], Ends: true);
    }

    /// <summary>When in doubt, deliver.</summary>
    public Code Unsupported(Place place, string why, bool isCopy)
    {
        expander.Keep(place, isCopy ? why : $"{why}, so the mail goes to the default folder", changesMail: true);
        return isCopy ? Code.Nothing : IsInClone ? End : new([Form.Call(Code.Return, Form.False)], Ends: true);
    }

    private int ExitCode() => int.TryParse(Variables.Known("EXITCODE"), out var status) ? status : 0;

    private bool IsDirectory(RcValue name) => name.Text is not { } text
        ? name.Rest[^1].Atom is [.., '/', '"'] or [.., '/', '.', '"']
        : text is [.., '/'] or [.., '/', '.']
        || Directory.Exists(Path.Combine(Variables.Known("MAILDIR") ?? Report.Home, text));

    private Code ToResults(List<Form> folders, Place place, bool isCopy)
    {
        if (!isCopy && !IsInClone)
        {
            if (ExitCode() is not (0 or 99))
            {
                expander.Keep(place, "EXITCODE is set here, and a filter cannot both file a message and refuse it",
                    changesMail: true);
            }

            return new([Form.Call(Code.Return, folders is [var only] ? only : Form.Call("list", folders))], Ends: true);
        }

        hasCopies = true;
        var code = Code.Of(folders.Select(
            each => Form.Call("fileinto", [each == Form.False ? Form.Call("default-folder") : each, .. AsCopy])));
        return isCopy ? code : code.Then(End);
    }

    /// <summary>
    /// Every name is given in full, so that the filter needs no config to file mail where procmail did.
    /// </summary>
    private Form FolderOf(RcValue name, Place place)
    {
        var directory = Variables.Known("MAILDIR");
        if (name.Text == RcVariables.Spool && !Variables.Assigned.Contains("DEFAULT"))
            return Form.False;
        if (!IsDirectory(name))
            FirstMbox ??= place;

        if (name.Text is { } text && (directory is not null || text[0] == '/'))
        {
            var path = Resolve(text, directory ?? "/");
            if (path is not ([.., '/'] or [.., '/', '.']) && Directory.Exists(path) && !Directory.Exists($"{path}/cur"))
            {
                expander.Keep(
                    place,
                    "procmail puts files named msg.* in this directory; end it in / for a maildir, or in /. for MH",
                    changesMail: true);
            }

            return Report.ShortPath(path is "" ? "/" : path);
        }

        var parent = directory is null ? Variables["MAILDIR"]! + "/" : directory.TrimEnd('/') + "/";
        if (name.MaySplit || name.Start == "")
        {
            var word = name.MaySplit ? Form.Call("first-word", name.ToForm()) : name.ToForm();
            return name.Start is ['/', ..] ? word : Form.Call("in-directory", Shorten(parent).ToForm(), word);
        }

        return Shorten(name.Start[0] == '/' ? name : parent + name).ToForm();
    }

    // A filter may not make a name from the bare home and a message's text, unless it spells the home out.
    private RcValue Shorten(RcValue path) =>
        Report.ShortPath(path.Start) is var brief && brief.Trim('~', '/', '.') != "" ? path with { Start = brief }
            : path;
}
