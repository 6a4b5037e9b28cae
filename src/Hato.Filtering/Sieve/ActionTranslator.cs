using Hato.Filtering.Editing;
using Hato.Filtering.Language;
using Hato.Scheme.Expansion;

namespace Hato.Filtering.Sieve;

/// <summary>Translates the commands that do not steer the script.</summary>
internal sealed class ActionTranslator(ScriptScope scope)
{
    // Loops are found by these (RFC 5293 6).
    private static readonly string[] Protected = ["received", "auto-submitted"];

    private SieveStrings Strings => scope.Strings;

    public Syntax Translate(BoundForm command)
    {
        var (at, last) = (command.Name, command.Operands.LastOrDefault()!);
        return at.Text switch
        {
            "discard" => at.Call("cancel-keep"),
            "keep" => at.Call("keep", Options.Of(command, Strings, ":flags")),
            "fileinto" => at.Call("fileinto", [FolderOf(command), .. Options.Of(command, Strings, ":copy", ":flags")]),
            "redirect" => at.Call(
                "redirect",
                [Strings.Many(last, ActionPrimitives.ParseAddress), .. Options.Of(command, Strings, ":copy")]),
            "reject" or "ereject" => at.Call("refuse-at-end", Strings.Prose(last.Start)),
            "set" => Set(command, Strings.One(last.Start)),
            "extracttext" => Set(command, TextOfPart(command)),
            "addheader" => at.Call(
                "add-header",
                [FieldOf(command), Strings.Prose(last.Start), .. Options.Of(command, Strings, ":last")]),
            "deleteheader" => DeleteHeader(command),
            "vacation" => Vacation(command),
            "notify" => Notify(command),
            "pipe" or "filter" or "execute" => ProgramTranslator.Translate(command, scope),
            "mark" or "unmark" => at.Call(at.Text == "mark" ? "add-flags" : "remove-flags", at.String(@"\Flagged")),
            _ => Flag(command),
        };
    }

    // No folder has an id, so :mailboxid leaves the name to decide (RFC 9042 4).
    private Syntax FolderOf(BoundForm command) => command["otherwise"] is { Name: "specialuse", Value: { } use }
        ? command.Name.Call(
            "or",
            command.Name.Call("special-folder", Strings.Many(use, ActionPrimitives.ParseUse)),
            Strings.Many(command.Operands[0]))
        : Strings.Many(command.Operands[0]);

    private Syntax FieldOf(BoundForm command) => Strings.Many(command.Operands[0], FieldText.RequireName);

    private SyntaxList Set(BoundForm command, Syntax value)
    {
        var at = command.Name;
        var modifiers = Usages.Modifiers.Where(modifier => command[modifier.Group!]?.Word.Text == modifier.Name)
            .Select(modifier => at.Quoted(modifier.Name[1..]))
            .ToList();
        return at.Call(
            "set!",
            scope.Variable(command.Operands[0].Start),
            modifiers is [] ? value : at.Call("modify-text", [value, .. modifiers]));
    }

    private SyntaxList TextOfPart(BoundForm command) => scope.Loops.TryPeek(out var loop)
        ? command.Name.Call(
            "part-text",
            command.Name.Name(loop.Part),
            command[":first"]?.Value!.Start is { } count ? count.Constant(count.Number) : null)
        : throw command.Name.Error("extracttext must be inside foreverypart");

    private Syntax DeleteHeader(BoundForm command)
    {
        var (at, name) = (command.Name, FieldOf(command));
        var index = command[":index"] is null ? null : MatchTranslator.IndexOf(command);
        var removal = command.Operands is [_]
            ? at.Call("remove-header", name, index)
            : at.Call(
                "remove-header-if",
                name,
                at.Call("lambda", at.Call("text"), MatchTranslator.Translate(command, at.Name("text"), scope)),
                index);
        return Forms.TextOf(name) is { } known && !Protected.Contains(known.ToLowerInvariant())
            ? removal
            : at.Call(
                "unless",
                at.Call("any-is?", name, at.Call("list", Protected.Select(each => at.String(each)))),
                removal);
    }

    private SyntaxList Flag(BoundForm command)
    {
        var (at, flags) = (command.Name, Strings.Many(command.Operands[^1]));
        if (command.Operands is [_])
            return at.Call($"{at.Text[..^"flag".Length]}-flags", flags);
        var variable = scope.Variable(command.Operands[0].Start);
        return at.Call("set!", variable, at.Text switch
        {
            "setflag" => at.Call("flags-with", at.String(""), flags),
            "addflag" => at.Call("flags-with", variable, flags),
            _ => at.Call("flags-without", variable, flags),
        });
    }

    private SyntaxList Notify(BoundForm command)
    {
        Check(command[":from"], ActionPrimitives.ParseAddress);
        Check(command[":importance"], Notification.ImportanceOf);
        return command.Name.Call(
            "notify",
            [
                Strings.Many(command.Operands[0], MailtoUri.Parse),
                .. Options.Of(command, Strings, ":from", ":importance", ":message"),
            ]);
    }

    private SyntaxList Vacation(BoundForm command)
    {
        var (at, written) = (command.Name, command.Operands[0].Start);
        Check(command[":from"], ActionPrimitives.ParseAddress);
        var options =
            Options.Of(command, Strings, "period", ":subject", ":from", ":addresses", ":mime", ":handle").ToList();

        // A reply is the same reply whatever its variables hold, or each subject would get its own (RFC 5230 4.2).
        Token?[] parts = [command[":subject"]?.Value!.Start, command[":from"]?.Value!.Start, written];
        if (command[":handle"] is null && parts.Any(part => part is not null && Strings.One(part) is not Literal))
            options.AddRange(at.Quoted("handle"), at.String(string.Join('\n', parts.Select(part => part?.Text))));
        return at.Call("vacation", [Strings.Prose(written), .. options]);
    }

    private void Check(BoundTag? tag, Func<string, object?> parse)
    {
        if (tag?.Value is { } value)
            Strings.Many(value, parse);
    }
}
