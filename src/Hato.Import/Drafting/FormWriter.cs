using System.Text;
using Hato.Import.Reading;
using Hato.Mail;

namespace Hato.Import.Drafting;

/// <summary>Lays out forms as Scheme programmers would, with no password in their comments.</summary>
internal sealed class FormWriter
{
    private const int Width = 100;

    private static readonly HashSet<string?> WithBody = ["when", "unless", "let", "lambda", "define", "case"];

    private readonly StringBuilder text = new();
    private readonly Report report;

    private FormWriter(Report report) => this.report = report;

    /// <summary>One after another, with a blank line around those that take several.</summary>
    public static string Write(Report report, params IEnumerable<Form> forms)
    {
        var (all, wasShort) = (new StringBuilder(), false);
        foreach (var form in forms.Where(form => !form.IsComment || form.Comments is not []))
        {
            var writer = new FormWriter(report);
            writer.Write(form, indent: 0);
            var written = writer.text.ToString().TrimEnd();
            var isShort = !written.Contains('\n') && !form.IsComment;
            all.Append(all.Length == 0 || (isShort && wasShort) ? "" : "\n").Append(written).Append('\n');
            wasShort = isShort;
        }

        return all.ToString();
    }

    private static bool FitsLine(Form form, int indent) => indent + form.Width <= Width
        && form.Walk()
        .All(each => !each.IsBlock && !each.IsComment && (each.Comments is [] || ReferenceEquals(each, form)));

    private void NewLine(int indent) => text.Append('\n').Append(' ', indent);

    private void Write(Form form, int indent)
    {
        foreach (var line in form.Comments)
        {
            text.Append($";; {Printable.Line(report.Redact(line))}".TrimEnd());
            NewLine(indent);
        }

        if (form.Items is not [_, ..] items || FitsLine(form, indent))
            text.Append(form);
        else
            WriteList(form, Array.FindAll(items, item => !item.IsComment || item.Comments is not []), indent);
    }

    private void WriteList(Form form, Form[] items, int indent)
    {
        // A call's first argument stays beside its name. In a config's blocks, only the name stays there.
        var head = items is [{ Atom: { } name, Comments: [] }, _, ..] ? name : null;
        var keepsFirst = head is not (null or "else") && (!form.IsBlock || head == "cond" || WithBody.Contains(head));
        var column = indent + (keepsFirst ? head!.Length + 2 : 1);
        var fills = keepsFirst && items.All(item => item is { Atom: not null, Comments: [] });
        var (isFresh, used) = (true, (long)column);
        text.Append(keepsFirst ? $"({head} " : "(");
        foreach (var (index, item) in items.Skip(keepsFirst ? 1 : 0).Index())
        {
            var itemIndent = index > 0 && keepsFirst && WithBody.Contains(head) ? indent + 2 : column;
            var isValue = index > 0 && keepsFirst && items[index].Atom is "'copy" or "'last" or "'input";
            if (!isFresh && (isValue || (fills && used + item.Width < Width)))
            {
                text.Append(' ');
            }
            else if (!isFresh)
            {
                NewLine(itemIndent);
                used = itemIndent;
            }

            Write(item, itemIndent);
            (isFresh, used) = (item.IsComment, used + item.Width + 1);
        }

        text.Append(')');
    }
}
