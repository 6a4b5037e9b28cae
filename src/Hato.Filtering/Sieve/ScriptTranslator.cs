using Hato.Scheme.Expansion;

namespace Hato.Filtering.Sieve;

/// <summary>Translates one script: its blocks, and the commands that steer it.</summary>
internal sealed class ScriptTranslator
{
    private const string Leave = "leave-script";

    private readonly Translation whole;
    private readonly ScriptScope scope;
    private readonly TestTranslator tests;
    private readonly ActionTranslator actions;
    private readonly bool isIncluded;
    private Token? firstReturn;

    public ScriptTranslator(List<SieveForm> commands, Translation whole, bool isIncluded)
    {
        (this.whole, this.isIncluded, scope) = (whole, isIncluded, new ScriptScope(whole.Globals));
        (tests, actions) = (new TestTranslator(scope), new ActionTranslator(scope));
        var preamble = commands.TakeWhile(command => command.Name.Text == "require").ToList();
        foreach (var name in preamble.SelectMany(command => Bind(command).Operands[0].Strings!))
            scope.Extensions.Require(name);

        var body = Translate(commands[preamble.Count..]);
        Body = firstReturn is { } at ? [Escaping(at, Leave, body)] : body;
        Introduction = [.. preamble.SelectMany(command => command.Comments)];
    }

    /// <summary>Those of its own variables.</summary>
    public IEnumerable<Syntax> Definitions => scope.Strings.Definitions;

    public List<Syntax> Body { get; }

    /// <summary>The comments before the first rule's own.</summary>
    public IReadOnlyList<string> Introduction { get; }

    private static SyntaxList Escaping(Token at, string exit, IEnumerable<Syntax> body) =>
        at.Call("call/cc", at.Call("lambda", [at.Call(exit), .. body]));

    private BoundForm Bind(SieveForm command)
    {
        var (name, hasBlock) = (command.Name, command.Name.Text is "if" or "elsif" or "else" or "foreverypart");

        // With its semicolon left out, a command takes the next one for its test.
        if (Usages.Commands.ContainsKey(name.Text) && name.Text is not ("if" or "elsif")
            && command.Tests is [var next, ..])
        {
            throw next.Name.Error($"expected {(hasBlock ? "\"{\"" : $"\";\" to end {name.Text}")}, not {next.Name}");
        }

        var bound = Usage.Bind(command, Usages.Commands, "command", scope.Extensions);
        return hasBlock == command.Block is not null
            ? bound
            : throw name.Error(hasBlock ? $"{name.Text} needs a block in {{ }}" : $"{name.Text} takes no block");
    }

    private List<Syntax> Translate(IReadOnlyList<SieveForm> commands)
    {
        var forms = new List<Syntax>();
        for (var rest = new Queue<SieveForm>(commands); rest.TryDequeue(out var command);)
        {
            if ((command.Name.Text == "if" ? Branch(command, rest) : Translate(command)) is not { } form)
                continue;
            forms.Add(form);
            whole.Comments[form] = command.Comments;
        }

        return forms;
    }

    private Syntax? Translate(SieveForm form)
    {
        var command = Bind(form);
        var at = command.Name;
        whole.MayEndInValue |= at.Text is "filter" or "execute";
        return at.Text switch
        {
            "require" => throw at.Error("require must come before every other command"),
            "elsif" or "else" => throw at.Error($"{at.Text} must follow an if or an elsif"),
            "return" when isIncluded => (firstReturn ??= at).Call(Leave, at.Constant(false)),
            "stop" or "return" => at.Call("return"),
            "error" => at.Call("error", scope.Strings.Prose(command.Operands[0].Start)),
            "include" => whole.Include(command, scope.Strings),
            "global" => Share(command),
            "foreverypart" => ForEveryPart(command, form.Block!),
            "break" => Break(command),
            _ => actions.Translate(command),
        };
    }

    private IEnumerable<Syntax> BlockOf(Token at, IReadOnlyList<SieveForm> commands) =>
        Translate(commands).DefaultIfEmpty(at.Constant(false));

    private SyntaxList Branch(SieveForm first, Queue<SieveForm> rest)
    {
        List<SyntaxList> clauses = [Clause(first)];
        for (var last = first;
            last.Name.Text != "else" && rest.TryPeek(out last) && last.Name.Text is "elsif" or "else";)
        {
            rest.Dequeue();
            if (tests.AnswerOf(clauses[^1].Items[0]) == true)
                continue;
            clauses.Add(Clause(last));
            whole.Comments[clauses[^1]] = last.Comments;
        }

        return clauses is [var only] ? first.Name.Call("when", only.Items) : first.Name.Call("cond", clauses);
    }

    private SyntaxList Clause(SieveForm branch)
    {
        var at = Bind(branch).Name;
        var test = at.Text == "else" ? at.Name("else") : tests.TestOf(branch);
        return at.List([test, .. BlockOf(at, tests.AnswerOf(test) == false ? [] : branch.Block!)]);
    }

    private Syntax? Share(BoundForm command)
    {
        scope.Extensions.Demand("variables", command.Name);
        foreach (var name in command.Operands[0].Strings!)
            scope.Strings.Share(name);
        return null;
    }

    private SyntaxList ForEveryPart(BoundForm command, IReadOnlyList<SieveForm> block)
    {
        var at = command.Name;
        var parts = at.Call("mime-parts", scope.Loops.TryPeek(out var outer) ? at.Name(outer.Part) : null);
        var loop = new PartLoop(LabelOf(command), scope.Loops.Count + 1);
        scope.Loops.Push(loop);
        var form = at.Call("for-each", at.Call("lambda", [at.Call(loop.Part), .. BlockOf(at, block)]), parts);
        scope.Loops.Pop();
        return loop.IsBroken ? Escaping(at, loop.Exit, [form]) : form;
    }

    private SyntaxList Break(BoundForm command)
    {
        var (at, label) = (command.Name, LabelOf(command));
        var loop = scope.Loops.FirstOrDefault(each => label is null || each.Label == label)
            ?? throw at.Error(
                $"break must be inside {(label is null ? "foreverypart" : $"the loop named \"{label}\"")}");
        loop.IsBroken = true;
        return at.Call(loop.Exit, at.Constant(false));
    }

    private string? LabelOf(BoundForm command) =>
        command[":name"] is { } tag ? scope.Strings.Constant(tag.Value!.Start, "a loop's name") : null;
}
