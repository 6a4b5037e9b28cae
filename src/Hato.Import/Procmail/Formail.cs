using System.Text.RegularExpressions;
using Hato.Import.Drafting;

namespace Hato.Import.Procmail;

/// <summary>The uses of formail(1) that a filter has procedures for. Each takes the words of a command.</summary>
internal static partial class Formail
{
    public static bool FindsDuplicates(List<RcValue> words) =>
        Options(words) is { } options && options.Exists(each => each.Letter == 'D')
            && options.TrueForAll(each => "DqYbf".Contains(each.Letter));

    /// <summary>What gives the field that it prints, or null.</summary>
    public static Form? Extraction(List<RcValue> words)
    {
        if (Options(words) is not { } options
            || options.FindAll(each => !"czqY".Contains(each.Letter)) is not [('x', [{ Text: { } field }])]
            || SingleField().Match(field) is not { Success: true } name)
        {
            return null;
        }

        var found = Form.Call("or", Form.Call("egrep", $@"^{name.Groups[1].Value}:\/.*"), "");
        return options.Exists(each => each.Letter == 'z') ? Form.Call("string-trim-both", found) : found;
    }

    /// <summary>The edits that it makes to the header, or null.</summary>
    public static List<Form>? Edits(List<RcValue> words)
    {
        // formail takes fields out before it adds any, in whatever order it is asked.
        List<Form> removals = [], additions = [];
        foreach (var (letter, values) in Options(words) ?? [('?', [])])
        {
            if (letter is 'f' or 'b' or 'Y' or 'q' || values is [{ Text: "From " }])
                continue;
            if (values is not [var first, ..] || first.MaySplit
                || Field().Match(first.Start) is not { Success: true } field)
            {
                return null;
            }

            var name = field.Groups[1].Value;
            var value = first with { Start = first.Start[field.Length..] };
            Form text = value.Text ?? Form.Call("decode-header-value", value.ToForm());
            var addition = Form.Call("add-header", name, text, Form.Word("'last"), Form.True);
            if (value.Text?.Contains("=?") == true || (value.Text == "" && letter is 'a' or 'A'))
                return null;

            switch (letter, values)
            {
                case ('R', [_, { Text: { } other }]) when Field().Match(other) is { Success: true } renamed:
                    removals.Add(Form.Call("rename-header", name, renamed.Groups[1].Value));
                    continue;
                case ('I', _):
                    removals.Add(Form.Call("remove-header", name));
                    break;
                case ('i', _):
                    removals.Add(Form.Call("rename-header", name, $"Old-{name}"));
                    break;
                case ('a', _):
                    addition = Form.Call("unless", Form.Call("header", name), addition);
                    break;
                case (not 'A', _):
                    return null;
            }

            if (value.Text != "")
                additions.Add(addition);
        }

        // A new value may be made from the old, which has to be there still.
        return additions.Exists(each => each.Walk().Any(part => part.Head is "egrep" or "program-output"))
            && removals is not []
            ? null
            : [.. removals, .. additions];
    }

    /// <summary>Each option with its values, or null if they cannot be told without a message.</summary>
    private static List<(char Letter, RcValue[] Values)>? Options(List<RcValue> words)
    {
        List<(char, RcValue[])> options = [];
        for (var rest = new Queue<RcValue>(words.Skip(1)); rest.TryDequeue(out var word);)
        {
            if (word.Start is not ['-', _, ..])
                return null;

            for (var at = 1; at < word.Start.Length; at++)
            {
                var letter = word.Start[at];
                var wanted = "DR".Contains(letter) ? 2 : "xXaAiIuUplm".Contains(letter) ? 1 : 0;
                List<RcValue> values = [];
                if (wanted > 0 && word with { Start = word.Start[(at + 1)..] } is { Text: not "" } joined)
                    values.Add(joined);
                while (values.Count < wanted && rest.TryDequeue(out var next))
                    values.Add(next);
                options.Add((letter, [.. values]));
                at = wanted > 0 ? word.Start.Length : at;
            }
        }

        return options;
    }

    [GeneratedRegex(@"\A([!-9;-~]{1,100}):[ \t]*")]
    private static partial Regex Field();

    // formail prints every field that fits, and these come only once.
    [GeneratedRegex(@"(?i)\A(Subject|Date|Message-Id|Reply-To|Sender|List-Id|From(?=:)|To(?=:)|Cc(?=:)):? ?\z")]
    private static partial Regex SingleField();
}
