using System.Globalization;
using System.Text.RegularExpressions;
using Hato.Import.Drafting;
using Hato.Import.Reading;

namespace Hato.Import.Procmail;

/// <summary>One condition of a recipe, as a test or as a term of its score (procmailsc(5)).</summary>
internal sealed partial class ConditionTranslator
{
    private readonly Expander expander;
    private readonly Place place;
    private readonly bool heedsCase;
    private RcValue text;
    private Feed area;
    private bool isAreaNamed;
    private RcValue? subject;
    private bool isNegated;
    private Form? weight;
    private double factor;

    private ConditionTranslator(Expander expander, Recipe recipe, Condition condition)
    {
        (this.expander, place, heedsCase) = (expander, condition.Place, recipe.Has('D'));
        area = !recipe.Has('B') ? Feed.Header : recipe.Has('H') ? Feed.All : Feed.Body;
        text = condition.Text.TrimStart('!', ' ', '\t') is ['$', ..]
            ? condition.Text.Replace("\\\n", "")
            : Continuation().Replace(condition.Text, "");
        for (var steps = 0; ReadPrefix(); steps++)
        {
            if (steps > ImportLimits.Depth)
                throw place.Error("this condition never ends");
        }
    }

    /// <summary>Whether all of a recipe's conditions hold.</summary>
    public static Form Translate(Recipe recipe, Expander expander)
    {
        List<Form> tests = [], terms = [];
        foreach (var condition in recipe.Conditions)
        {
            var reader = new ConditionTranslator(expander, recipe, condition);
            (reader.weight is null ? tests : terms).Add(reader.ToForm());
        }

        if (terms is [])
            return Form.And(tests);

        var sum = terms is [var only] ? only : Form.Call("score", terms);
        if (!expander.Variables.IsKept("="))
            return Form.And([.. tests, Form.Call("positive?", sum)]);

        var kept = expander.Variables.NameOf("=");
        var scoring = Form.Call("set!", kept, Form.Call("score->string", sum));
        return Form.And(
            [.. tests, Form.Call("begin", scoring, Form.Call("positive?", Form.Call("string->number", kept)))]);
    }

    private static double ParseNumber(string digits) =>
        Math.Clamp(double.Parse(digits, CultureInfo.InvariantCulture), -int.MaxValue, int.MaxValue);

    private static Form Number(double value) => Form.Word(value.ToString("0.##########", CultureInfo.InvariantCulture));

    private void Skip(int length) => text = text with { Start = text.Start[length..] };

    private bool ReadPrefix()
    {
        text = text with { Start = text.Start.TrimStart(' ', '\t') };
        if (Weight().Match(text.Start) is { Success: true, Groups: [_, var first, var second] } weighed)
        {
            (weight, factor) = (Number(ParseNumber(first.Value)), ParseNumber(second.Value));
            Skip(weighed.Length);
        }
        else if (text.Start is ['!', ..])
        {
            isNegated = !isNegated;
            Skip(1);
        }
        else if (text.Text is ['$', .. var rest])
        {
            Substitute(rest);
        }
        else if (Subject().Match(text.Start) is { Success: true, Groups: [_, { Value: var name }] } named)
        {
            isAreaNamed = true;
            area = name switch { "H" => Feed.Header, "B" => Feed.Body, _ => Feed.All };
            subject = name is "H" or "B" or "HB" or "BH" ? null : expander.Variables[name] ?? "";
            Skip(named.Length);
        }
        else
        {
            return false;
        }

        return true;
    }

    private void Substitute(string rest)
    {
        if (VariableWeight().Match(rest) is { Success: true, Groups: [_, var first, var second] } weighed)
        {
            (weight, factor) = (Form.Call("to-number", Fill(first.Value).ToForm()), ParseNumber(second.Value));
            rest = rest[weighed.Length..];
        }

        // A command gets its variables from the environment, where a message can do no harm with them.
        text = rest.TrimStart('!', ' ', '\t') is ['?', ..] ? rest : Fill(rest);

        RcValue Fill(string written) => expander.Expand(new ShellText(written, place).ReadQuoted(), place);
    }

    private Form ToForm()
    {
        if (text.Start is ['<' or '>', ..])
            return CompareSize();
        if (text.Start is ['?', .. var command])
            return AskProgram(command.Trim());

        Skip(text.Start is ['\\', ..] ? 1 : 0);
        List<Form> arguments = [text.ToForm()];
        if (subject is not null || area != Feed.Header)
            arguments.Add(subject?.ToForm() ?? Form.Word(area == Feed.Body ? "'body" : "'all"));
        if (heedsCase)
            arguments.Add(Form.Word("'case"));
        if (place.File.IsLegacy(place))
            arguments.Add(Form.Word("'windows-1252"));
        expander.Report.Spend(place, text.Length + (subject?.Length ?? 0));

        var mayExtract = expander.Variables.IsKept("MATCH") && $"{arguments[0]}".Contains(@"\\/");
        var search = mayExtract ? Form.Call("extract!", [expander.Variables.NameOf("MATCH"), .. arguments])
            : Form.Call("egrep", arguments);
        var test = text.Text == "" ? Form.True : search;
        test = isNegated ? Form.Not(test) : test;
        return weight is null ? test
            : factor == 0 || isNegated ? (test == Form.True ? weight : Form.Call("if", test, weight, 0))
            : Form.Call("weigh", weight, Number(factor), Form.Call("egrep-count", arguments));
    }

    private Form CompareSize()
    {
        var isLarger = text.Start[0] == '>';
        Skip(1);
        var limit = text.Text is null ? Form.Call("to-number", text.ToForm())
            : Number(Digits().Match(text.Text) is { Success: true } digits ? ParseNumber(digits.Value) : 0);
        var size = subject is not null ? Form.Call("string-length", subject.ToForm())
            : isAreaNamed && area == Feed.Header ? Form.Call("string-length", Form.Call("egrep-text"))
            : isAreaNamed && area == Feed.Body
            ? Form.Call("-", Form.Call("size"), Form.Call("string-length", Form.Call("egrep-text")))
            : Form.Call("size");
        if (weight is null)
        {
            return Form.Call((isLarger, isNegated) switch
            {
                (true, false) => ">",
                (true, true) => "<=",
                (false, false) => "<",
                _ => ">="
            }, size, limit);
        }

        var (above, below) = isLarger != isNegated ? (size, limit) : (limit, size);
        return Form.Call("*", weight,
            Form.Call("expt", Form.Call("/", Form.Call("inexact", above), Form.Call("max", below, 1)), Number(factor)));
    }

    private Form AskProgram(string command)
    {
        var procedure = weight is not null && isNegated ? "program-status" : "succeeds?";
        var answer = subject is null ? expander.Programs.Ask(procedure, command, place, area)
            : Form.Call(
                procedure, [.. expander.Programs.InShell(command, place), Form.Word("'input"), subject.ToForm()]);
        return weight is null ? (isNegated ? Form.Not(answer) : answer)
            : isNegated ? Form.Call("weigh", weight, Number(factor), answer)
            : Form.Call("if", answer, weight, Number(factor));
    }

    [GeneratedRegex(@"\\\n[ \t]*")]
    private static partial Regex Continuation();

    [GeneratedRegex(@"\A([-+]?(?>[0-9]+\.?[0-9]*|\.[0-9]+))[ \t]*\^[ \t]*([-+]?(?>[0-9]+\.?[0-9]*|\.[0-9]+))")]
    private static partial Regex Weight();

    [GeneratedRegex(@"\A[ \t]*([-+]?\$(?:\{\w+\}|\w+|=))[ \t]*\^([-+]?(?>[0-9]+\.?[0-9]*|\.[0-9]+))")]
    private static partial Regex VariableWeight();

    [GeneratedRegex(@"\A([A-Za-z_][A-Za-z0-9_]*)[ \t]*\?\?")]
    private static partial Regex Subject();

    [GeneratedRegex(@"(?<=\A\s{0,20})[0-9]+")]
    private static partial Regex Digits();
}
