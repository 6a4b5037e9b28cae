using System.Text;
using Hato.Mail;
using Hato.Scheme.Expansion;
using Hato.Scheme.Text;

namespace Hato.Filtering.Sieve;

/// <summary>Lays out a translated script as Scheme programmers would, with its comments.</summary>
internal sealed class SchemeWriter
{
    private const int Width = 100;

    private readonly SieveScript script;
    private readonly StringBuilder text = new();

    private SchemeWriter(SieveScript script) => this.script = script;

    public static string Write(SieveScript script)
    {
        var writer = new SchemeWriter(script);
        writer.WriteComments(script.Introduction, indent: 0);
        foreach (var (index, form) in script.Code.Index())
        {
            var continuesRun = index > 0 && HeadOf(form) is not ("when" or "cond")
                && HeadOf(form) == HeadOf(script.Code[index - 1]) && writer.CommentsOf(form) is [];
            writer.text.Append(writer.text.Length == 0 || continuesRun ? "" : "\n");
            writer.Write(form, indent: 0);
            writer.text.Append('\n');
        }

        return writer.text.ToString();
    }

    private static string? HeadOf(Syntax form) =>
        form is SyntaxList { Items: [Identifier head, ..] } ? head.Text : null;

    private static string OnOneLine(Syntax form) => form switch
    {
        SyntaxList list when HeadOf(list) == "quote" => $"'{OnOneLine(list.Items[1])}",
        SyntaxList list => $"({string.Join(' ', list.Items.Select(OnOneLine))})",
        _ => Printer.ToText(form.ToDatum(), PrintStyle.Write),
    };

    private IReadOnlyList<string> CommentsOf(Syntax form) => script.Comments.GetValueOrDefault(form, []);

    private void WriteComments(IEnumerable<string> lines, int indent)
    {
        foreach (var line in lines)
            text.Append($";; {Printable.Line(line)}".TrimEnd()).Append('\n').Append(' ', indent);
    }

    private void Write(Syntax form, int indent, bool isClause = false)
    {
        WriteComments(CommentsOf(form), indent);
        var head = HeadOf(form);
        if (form is not SyntaxList { Items: [_, _, ..] items }
            || (!isClause && head is not ("when" or "cond") && indent + OnOneLine(form).Length <= Width))
        {
            text.Append(OnOneLine(form));
            return;
        }

        if (head == "quote")
        {
            text.Append('\'');
            Write(items[1], indent + 1);
            return;
        }

        var isCall = head is not null && !isClause;
        text.Append(isCall ? $"({head} " : "(");
        var column = indent + (isCall ? head!.Length + 2 : 1);
        foreach (var (index, item) in items.Skip(isCall ? 1 : 0).Index())
        {
            var itemIndent = head is "when" or "unless" or "lambda" or "define" && index > 0 ? indent + 2 : column;

            // An option's value stays beside its name.
            var isValue = index > 0 && head is "vacation" or "fileinto" or "seen-before?" && index % 2 == 0;
            text.Append(index == 0 ? "" : isValue ? " " : $"\n{new string(' ', itemIndent)}");
            Write(item, itemIndent + (isValue ? OnOneLine(items[index]).Length + 1 : 0), isClause: head == "cond");
        }

        text.Append(')');
    }
}
