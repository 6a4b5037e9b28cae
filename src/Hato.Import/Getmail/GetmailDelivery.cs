using System.Text.RegularExpressions;
using Hato.Import.Drafting;
using Hato.Import.Python;
using Hato.Import.Reading;
using Hato.Mail;

namespace Hato.Import.Getmail;

/// <summary>
/// getmail's destination and filters: as a source's destination if that can say it, and else as a filter.
/// </summary>
internal sealed partial class GetmailDelivery(Translation translation, SourceDraft source, List<Section> sections)
{
    private static readonly string[] GuessedFields =
        ["Delivered-To", "Envelope-To", "X-Envelope-To", "Apparently-To", "Resent-To Resent-Cc Resent-Bcc",
            "To Cc Bcc"];

    private Form recipients = Form.Call("list");

    /// <summary>Whether some of the mail goes elsewhere than it did.</summary>
    public bool Differs { get; private set; }

    private Report Report => translation.Report;

    public void Translate(Section destination, Section retriever)
    {
        if (retriever["envelope_recipient"]?.Value.Split(':') is [var field, .. var rest])
        {
            recipients = Form.Call(
                "address-values", field.Trim(), rest is [var text] && int.TryParse(text, out var index) ? index : 1);
        }

        var filters = sections.Where(section => section.Name.StartsWith("filter", StringComparison.Ordinal))
            .OrderBy(section => section.Name, StringComparer.Ordinal)
            .ToList();
        if (filters is [] && Direct(destination, retriever) is { } entry)
        {
            source.Add(entry, destination.Heading);
            return;
        }

        // With the user's name, since each account has an rc file of its own, and those may have one name.
        var name = Translation.FreeName($"{source.Name}-{retriever["username"]?.Value}", _ => false) + ".scm";
        Form[] code = [.. filters.SelectMany(Filter), .. Deliver(destination, depth: 0)];
        translation.Filters[name] = FormWriter.Write(Report, code);
        source.Add("destination", destination.Heading, $"hato:~/.hato/{name}");
        Report.Note((filters.FirstOrDefault() ?? destination).Heading.Place,
            $"this takes a filter, ~/.hato/{name}, which --write saves");
    }

    private static Form FirstOf(Form texts) => Form.Call("car", Form.Call("append", texts, Form.Call("list", "")));

    private string PathOf(Setting path) => Report.FullPath(path.Value);

    private string ProgramOf(Section section) =>
        section.Require("path") is var path && path.Value.Contains('/') ? PathOf(path) : path.Value;

    private string[] ArgumentsOf(Section section) =>
        [.. Evaluator.ReadList(section["arguments"], Report).Select(
            each => each is ['~', '/', ..] or ['$', 'H', 'O', 'M', 'E', '/', ..] ? Report.FullPath(each) : each)];

    private void CheckUser(Section section)
    {
        if (section["user"] is { } user && user.Value != LocalUser.Name)
            source.Leave(user, "Hato delivers as whoever runs it, so run it as this user");
    }

    private Form? Direct(Section destination, Section retriever)
    {
        CheckUser(destination);
        return destination.Require("type").Word switch
        {
            "maildir" => Entry(
                $"maildir:{Destinations.Escape(Report.ShortPath(PathOf(destination.Require("path")).TrimEnd('/')))}"),
            "mboxrd" => Entry($"mbox:{Destinations.Escape(Report.ShortPath(PathOf(destination.Require("path"))))}"),
            "mda_external" when ArgumentsOf(destination)
                .All(each => Placeholder().Matches(each).All(found => found.Value == "%(sender)")) =>
                Entry(Destinations.Pipe(WithFromLine(destination,
                    string.Join(' ', ArgumentsOf(destination).Prepend(ProgramOf(destination)).Select(ToShellWord))))),
            "mda_lmtp" when retriever["envelope_recipient"] is null || destination["override"] is not null =>
                Destinations.Server(
                "lmtp", destination.Require("host").Value, destination["port"]?.ToNumber(1, ushort.MaxValue),
                destination["override"]?.Value ?? destination["fallback"]?.Value ?? LocalUser.Name),
            _ => null,
        };

        static Form Entry(string place) => Form.Call("destination", place);

        static string ToShellWord(string word) => word == "" ? "''" : string.Join(
            "\"${SENDER:-unknown}\"",
            word.Split("%(sender)").Select(part => part == "" ? "" : Printable.ShellWord(part)));
    }

    private static string WithFromLine(Section section, string command) => section["unixfrom"]?.IsOn == true
        ? $"{{ echo \"From ${{SENDER:-MAILER-DAEMON}} $(LC_ALL=C date '+%a %b %e %T %Y')\"; cat; }} | {command}"
        : command;

    /// <summary>A program and its arguments, as a filter gives them.</summary>
    private Form[] Command(Section section)
    {
        CheckUser(section);
        Form[] words = [ProgramOf(section), .. ArgumentsOf(section).Select(ToArgument)];
        return WithFromLine(section, "\"$@\"") is ['{', ..] script ? ["sh", "-c", script, "sh", .. words] : words;
    }

    private Form ToArgument(string word) =>
        Placeholder().Split(word).Where(part => part != "").Select(part => part switch
        {
            "%(sender)" => FirstOf(Form.Call("envelope-values", "from")),
            "%(recipient)" => FirstOf(recipients),
            "%(local)" => FirstOf(Form.Call("address-parts", Form.Word("'localpart"), recipients)),
            "%(domain)" => FirstOf(Form.Call("address-parts", Form.Word("'domain"), recipients)),
            "%(mailbox)" => Form.Call("or", Form.Call("source-folder"), ""),
            _ => part,
        }).ToList() switch
        {
            [] => "",
            [var only] => only,
            var parts => Form.Call("string-append", parts),
        };

    private IEnumerable<Form> Filter(Section section)
    {
        var type = section.Require("type");
        var comments = section.Heading.ClaimComments();
        if (type.Word is not ("filter_external" or "filter_classifier"))
        {
            Differs = true;
            return [Form.Comment(
                Report.Keep(type, "Hato has no such filter, so no mail is held back", changesMail: true))];
        }

        var (command, drops, keeps) = (Command(section), section["exitcodes_drop"], section["exitcodes_keep"]);
        var statuses = drops is null ? ["99", "100"] : Evaluator.ReadList(drops, Report);
        if (!statuses.All(each => int.TryParse(each, out _)))
            throw drops!.Place.Error("exitcodes_drop takes numbers");

        // No one call gives both a program's status and its output, so it is asked twice only if the status counts.
        List<Form> code = [];
        if (statuses is not [] && (drops is not null || type.Word == "filter_classifier"))
        {
            var isDropped =
                Form.Call("memv", Form.Call("program-status", command), Form.Call("list", statuses.Select(Form.Word)));
            code.Add(Form.Call("when", isDropped, Form.Call("discard")) with { IsBlock = true });
        }
        else if (drops is null)
        {
            Report.Note(
                type.Place, "if this program exits with 99 or 100, Hato keeps the message that getmail would drop");
        }

        Form[] lenient = Evaluator.ReadList(keeps, Report).Any(each => each != "0")
            ? ["sh", "-c", "\"$@\"; true", "sh", .. command]
            : command;
        code.Add(type.Word == "filter_external" ? Form.Call("pass-through", lenient) : Form.Call(
            "for-each",
            Form.Call(
                "lambda", Form.Call("line"), Form.Call("add-header", "X-getmail-filter-classifier", Form.Word("line"))),
            Form.Call("string-split", Form.Call("or", Form.Call("program-output", lenient), ""), "\n")));
        return [code[0].After(comments), .. code.Skip(1)];
    }

    private List<Form> Deliver(Section section, int depth)
    {
        var type = section.Require("type");
        Report.Spend(type.Place, 10_000);
        if (depth > ImportLimits.Depth)
            throw type.Place.Error("this destination is inside itself");

        CheckUser(section);
        switch (type.Word)
        {
            case "maildir":
                return [FileInto($"{PathOf(section.Require("path")).TrimEnd('/')}/")];
            case "mboxrd":
                return [FileInto(PathOf(section.Require("path")))];
            case "mda_external":
                return [Form.Call("pipe-to", Command(section))];
            case "multidestination":
                var list = section.Require("destinations");
                return [.. Evaluator.ReadList(list, Report).SelectMany(each => Deliver(each, list, depth))];
            case "multisorter" or "multiguesser":
                return [Sort(section, isGuess: type.Word == "multiguesser", depth)];
            case "mda_lmtp" or "mda_qmaillocal":
                Differs = true;
                section.Dismiss();
                return [Form.Call(
                    "keep").After(Report.Keep(type, "a filter cannot deliver so; the mail goes to the default folder, "
                    + "and stays on the server too", changesMail: true))];
            default:
                throw type.Place.Error("getmail has no such type of destination");
        }
    }

    private List<Form> Deliver(string name, Setting setting, int depth) => name is ['[', .. var title, ']']
        ? Deliver(sections.Find(each => each.Name == title) ?? throw setting.Place.Error($"there is no section {name}"),
            depth + 1)
        : [FileInto(Report.FullPath(name))];

    private Form FileInto(string path) => Form.Call("fileinto", Report.ShortPath(path));

    /// <summary>Each pattern that fits a recipient gets a copy, and the default gets what none fits.</summary>
    private Form Sort(Section section, bool isGuess, int depth)
    {
        var found = !isGuess ? recipients : Form.Call("find", Form.Word("pair?"), Form.Call(
            "list", GuessedFields.Select(
                names => Form.Call("address-values", Form.Call("list", names.Split(' ').Select(name => (Form)name))))));
        var (locals, fallback) = (section["locals"], section.Require("default"));
        var pairs = locals is null ? [] : Evaluator.Read(locals, Report) as object?[] ?? [null];
        var rules = (pairs is [string, string] ? [pairs] : pairs)
            .Select(pair => pair is object?[] and [string pattern, string place]
            ? Form.Call("when", [
                Form.Call("any", Form.Call("lambda", Form.Call("each"),
                    Form.Call("string-search", $"(?i){pattern}", Form.Word("each"))), Form.Word("recipients")),
                Form.Call("set!", Form.Word("sorted?"), Form.True),
                .. Deliver(place, locals!, depth)])
            : throw locals!.Place.Error("locals takes pairs of a pattern and a destination"));
        return Form.Call("let", [
            Form.List(
                Form.Call("recipients", Form.Call("or", found, Form.Call("list"))), Form.Call("sorted?", Form.False)),
            .. rules,
            Form.Call("unless", [Form.Word("sorted?"),
                .. Deliver(fallback.Value.Trim('"', '\''), fallback, depth).DefaultIfEmpty(Form.Call("keep"))])]);
    }

    [GeneratedRegex(@"(%\((?:sender|recipient|local|domain|mailbox)\))")]
    private static partial Regex Placeholder();
}
