using System.Text.RegularExpressions;
using Hato.Import.Drafting;
using Hato.Import.Reading;

namespace Hato.Import.Procmail;

/// <summary>Fills in the variables and backquotes of a word, as far as that can be done without a message.</summary>
internal sealed partial class Expander
{
    private readonly List<string> comments = [];

    public Expander(RcVariables variables, Report report) =>
        (Variables, Report, Programs) = (variables, report, new Programs(this));

    public RcVariables Variables { get; }

    public Report Report { get; }

    public Programs Programs { get; }

    /// <summary>
    /// Keeps something that has no counterpart, as a comment for the statement that is being translated.
    /// </summary>
    public void Keep(Place place, string why, bool changesMail) =>
        comments.AddRange(Report.Keep(place, why, changesMail));

    public string[] ClaimComments()
    {
        string[] claimed = [.. comments];
        comments.Clear();
        return claimed;
    }

    public RcValue Expand(IEnumerable<Piece> word, Place place) =>
        word.Aggregate(RcValue.Empty, (start, piece) => Limited(start + Expand(piece, place), place));

    /// <summary>A known value that is not quoted may make several words, or none.</summary>
    public List<RcValue> Split(IEnumerable<Piece[]> words, Place place)
    {
        List<RcValue> all = [];
        foreach (var word in words)
        {
            RcValue? current = null;
            foreach (var piece in word)
            {
                var value = Expand(piece, place);
                var parts = piece.IsQuoted || value.Text is null ? [value]
                    : value.Text.Split(' ', '\t', '\n').Select(part => (RcValue)part);
                foreach (var (index, part) in parts.Index())
                {
                    if (index > 0 && current is not null)
                        all.Add(current);
                    current = index > 0 ? null : current;
                    current = part.Text == "" && !piece.IsQuoted ? current : Limited((current ?? "") + part, place);
                }
            }

            if (current is not null)
                all.Add(current);
        }

        return all;
    }

    private RcValue Limited(RcValue value, Place place)
    {
        Report.Spend(place, 1 + (value.Length / 8) + value.Rest.Length);
        return value.Length <= ImportLimits.ValueLength
            ? value
            : throw place.Error($"a value may have {ImportLimits.ValueLength:N0} characters at most");
    }

    private RcValue Expand(Piece piece, Place place)
    {
        var value = piece switch
        {
            Piece.Variable variable => Expand(variable, place),
            Piece.Output output => Programs.OutputOf(output.Command, place, Feed.All),
            _ => ((Piece.Literal)piece).Text,
        };
        return piece.IsQuoted ? value with { MaySplit = false } : value;
    }

    private RcValue Expand(Piece.Variable variable, Place place)
    {
        var value = Look(variable.Name, place);
        var isEmpty = value is null || (value.Text == "" && variable.Operator is [':', ..]);
        return (variable.Operator.TrimStart(':'), value) switch
        {
            ("\\", { Text: null }) => RcValue.Of(Form.Call("quote-pattern", value.ToForm())),
            ("\\", _) => $"(){Special().Replace(value?.Text ?? "", @"\$0")}",
            ("-", { Text: null }) => RcValue.Of(Form.Call("or-else", value.ToForm(), Operand().ToForm())),
            ("+", { Text: null }) =>
                RcValue.Of(Form.Call("if", Form.Call("string=?", value.ToForm(), ""), "", Operand().ToForm())),
            ("-", _) when isEmpty => Operand(),
            ("+", _) => isEmpty ? "" : Operand(),
            _ => value ?? "",
        };

        RcValue Operand() => Expand(variable.Operand, place);
    }

    private RcValue? Look(string name, Place place)
    {
        switch (name)
        {
            case "1":
                Report.Note(
                    place, "$1 is taken for what follows the + in the recipient's address, as mail servers give it");
                return RcValue.Of(Form.Call(
                    "string-join", Form.Call("address-parts", Form.Word("'detail"), Form.Call("current-address"))));
            case "#":
                return "0";
            case "_":
                return place.File.Path;
            case "$":
                return RcValue.Of(Form.Call("date-string", "%j%H%M%S", Form.Word("'now")), maySplit: false);
            case "?" or "-" or "LASTFOLDER":
                Keep(place, $"a filter has no ${name}, which is taken to be empty", changesMail: true);
                return null;
            default:
                return Variables[name];
        }
    }

    [GeneratedRegex(@"[(|)*?+.^$[\\]")]
    private static partial Regex Special();
}
