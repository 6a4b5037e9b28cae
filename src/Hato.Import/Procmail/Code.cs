using Hato.Import.Drafting;

namespace Hato.Import.Procmail;

/// <summary>Some statements of a filter.</summary>
/// <param name="Forms">In order.</param>
/// <param name="Ends">Whether nothing after them is reached.</param>
internal sealed record Code(List<Form> Forms, bool Ends = false)
{
    /// <summary>The procedures that leave the filter, a copy's block, or an included file.</summary>
    public const string Return = "return", Done = "done", Leave = "leave";

    public static Code Nothing => new([]);

    public static Code Of(params IEnumerable<Form> forms) => new([.. forms]);

    /// <summary>The body of a clause, which cannot be empty.</summary>
    public IEnumerable<Form> Body => Forms.TrueForAll(form => form.IsComment) ? [.. Forms, Form.False] : Forms;

    /// <summary>
    /// Whether nothing after some forms is reached, because each way through them leaves by this exit.
    /// </summary>
    private static bool AlwaysLeaves(IEnumerable<Form> forms, string exit) =>
        forms.LastOrDefault(form => !form.IsComment) switch
        {
            { Head: "discard" or "refuse" } => true,
            { Head: "cond", Items: [_, .. var clauses] } =>
                clauses[^1].Head == "else" && clauses.All(clause => AlwaysLeaves(clause.Items![1..], exit)),
            var last => last?.Head == exit,
        };

    public static Form Clause(Form test, IEnumerable<Form> body) =>
        Form.List([test == Form.True ? Form.Word("else") : test, .. body]) with { IsBlock = true };

    public static Form Cond(IEnumerable<Form> clauses) => Form.Call("cond", clauses) with { IsBlock = true };

    public Code Then(Code next) => Ends ? this : new([.. Forms, .. next.Forms], next.Ends);

    public Code After(string[] comments) => comments is [] ? this
        : Forms is [var first, .. var rest] ? this with { Forms = [first.After(comments), .. rest] }
        : this with { Forms = [Form.Comment(comments)] };

    public Code When(Form test)
    {
        if (test == Form.True)
            return this;
        if (Forms.TrueForAll(form => form.IsComment))
            return Of(test.Walk().Any(HasEffect) ? [test, .. Forms] : Forms);
        return Forms is [{ Head: "when", Comments: [], Items: [_, var inner, .. var body] }]
            ? Of(body).When(Form.And([test, inner]))
            : Of(Form.Call("when", [test, .. Forms]) with { IsBlock = true });
    }

    /// <summary>
    /// The same where it comes last, so that it need not call an exit: a final run of rules becomes one <c>cond</c>.
    /// </summary>
    public static List<Form> AsResult(List<Form> forms, string exit)
    {
        var end = forms.FindLastIndex(IsRule) + 1;
        var start = end;
        while (start > 0 && (IsRule(forms[start - 1]) || forms[start - 1].IsComment))
            start--;
        while (start < end && forms[start].IsComment)
            start++;
        if (start == end || forms[end..].Count(form => !form.IsComment) > 3)
            return WithoutExit(forms, exit);

        List<Form> clauses = [];
        foreach (var form in forms[start..end])
        {
            Form[] own = form.IsComment ? [form] : form.Head == "when" ? [Form.List(form.Items![1..])]
                : form.Items![1..];
            clauses.AddRange(own.Select(
                (clause, index) => form.IsComment ? clause : Rewrite(clause).After(index == 0 ? form.Comments : [])));
        }

        var rest = WithoutExit(forms[end..], exit);
        clauses.AddRange(rest.TrueForAll(form => form.IsComment) ? rest : [Clause(Form.True, rest)]);
        return [.. forms[..start], Cond(clauses)];

        bool IsRule(Form form) => form switch
        {
            { Head: "when" } => AlwaysLeaves(form.Items![2..], exit),
            { Head: "cond" } =>
                form.Items![1..].All(clause => clause.Head != "else" && AlwaysLeaves(clause.Items![1..], exit)),
            _ => false,
        };

        Form Rewrite(Form clause) => ClauseAsResult(clause, exit);
    }

    private static bool HasEffect(Form part) =>
        part.Head is "extract!" or "set!" or "succeeds?" or "pass-through" or "is-duplicate?";

    private static Form ClauseAsResult(Form clause, string exit) =>
        Clause(clause.Items![0], Of(AsResult([.. clause.Items[1..]], exit)).Body).After(clause.Comments);

    private static List<Form> WithoutExit(List<Form> forms, string exit)
    {
        var at = forms.FindLastIndex(form => !form.IsComment);
        var last = forms.ElementAtOrDefault(at) switch
        {
            { Items: [{ Atom: var head }, var value] } call when head == exit => value.After(call.Comments),
            { Items: [{ Atom: var head }] } call when head == exit => Form.Comment(call.Comments),
            { Head: "cond", Items: [_, .. var clauses] } cond when clauses[^1].Head == "else" =>
                Cond(clauses.Select(clause => ClauseAsResult(clause, exit))).After(cond.Comments),
            _ => null,
        };

        // Comments that came last would leave the closing parentheses on a line of their own.
        return last is null ? forms
            : last.IsComment ? [.. forms[..at], .. last.Comments is [] ? [] : new[] { last }, .. forms[(at + 1)..]]
            : [.. forms[..at], last.After(forms[(at + 1)..].SelectMany(form => form.Comments))];
    }
}
