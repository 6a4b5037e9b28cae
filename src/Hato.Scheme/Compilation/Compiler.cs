using System.Diagnostics;
using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Execution.Nodes;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Simplification;

namespace Hato.Scheme.Compilation;

/// <summary>Turns one procedure into a tree of nodes, with every variable resolved to its place.</summary>
internal sealed class Compiler
{
    private const int NodesBetweenStackChecks = 48;

    private readonly FrameLayout frame;
    private readonly Code code;
    private readonly GlobalInlining inlining;
    private List<TailCons>? tailConses;
    private int nodesSinceStackCheck;

    private Compiler(Code code) =>
        (this.code, frame, inlining) = (code, new FrameLayout(code), new GlobalInlining(code));

    /// <summary>A procedure of no arguments that evaluates a top-level expression.</summary>
    public static Closure Prepare(Expression expression, SourceLocation? location)
    {
        var form = Simplifier.Simplify(new([], hasRest: false, expression, location));
        return new Closure(new Code(form, self: null, new CodeUnit(form)), 0);
    }

    /// <summary>The body, and how many slots of a standard frame it uses.</summary>
    public static (Node Body, int SlotCount) CompileBody(Code code)
    {
        var compiler = new Compiler(code);
        var (parameters, frame) = (code.Source.Parameters, compiler.frame);
        var body = BoxAssigned(parameters, frame.Reserve(parameters), compiler.Compile(code.Source.Body, isTail: true));
        compiler.tailConses?.ForEach(node => node.SlotCount = frame.SlotCount);
        return frame.SlotCount <= Frame.Capacity
            ? (body, frame.SlotCount)
            : (new WideBody(parameters.Length, frame.SlotCount, body), Frame.Capacity);
    }

    private static Node BoxAssigned(Variable[] variables, int firstSlot, Node body)
    {
        if (!Array.Exists(variables, variable => variable.IsAssigned))
            return body;
        int[] slots = [.. variables.Index().Where(each => each.Item.IsAssigned).Select(each => firstSlot + each.Index)];
        return new BoxSlots(slots, body);
    }

    private Node Compile(Expression expression, bool isTail = false)
    {
        Budget.Tick();
        var outer = nodesSinceStackCheck++;
        var needsStackCheck = outer >= NodesBetweenStackChecks && expression.Parts is not [];
        if (needsStackCheck)
            nodesSinceStackCheck = 0;
        var node = HostStack.Recurse((compiler: this, expression, isTail), static next =>
            next.compiler.Dispatch(next.expression, next.isTail));
        nodesSinceStackCheck = outer;
        return needsStackCheck ? new StackCheck(node) : node;
    }

    private Node[] CompileAll(Expression[] expressions) => Array.ConvertAll(expressions, each => Compile(each));

    private Node Dispatch(Expression expression, bool isTail) => expression switch
    {
        { Known: { } value } => new Constant(value),
        Expression.Reference reference => CompileReference(reference),
        Expression.Assign assignment => CompileAssignment(assignment),
        Expression.If choice => CompileIf(choice, isTail),
        Expression.Or choice => CompileOr(choice, isTail),
        Expression.Begin begin => CompileSequence(CompileAll(begin.Steps[..^1]), Compile(begin.Steps[^1], isTail)),
        Expression.Lambda lambda => CompileLambda(lambda),
        Expression.Call call => CompileCall(call, isTail),
        Expression.Let let => CompileLet(let, isTail),
        Expression.Fix fix => CompileFix(fix, isTail),
        Expression.Loop loop => CompileLoop(loop, isTail),
        _ => throw new UnreachableException(),
    };

    private static Node CompileSequence(Node[] effects, Node result) =>
        effects is [var only] ? new Then(only, result) : new Sequence(effects, result);

    private Node CompileReference(Expression.Reference reference) => reference.Variable switch
    {
        Global global => new GlobalReference(global, inlining.Place(reference.Location)),
        Variable { IsAssigned: true } local =>
            new BoxReference(frame.Access(local), local.Name, inlining.Place(reference.Location)),
        var local => frame.Access((Variable)local),
    };

    private Node CompileAssignment(Expression.Assign assignment) => assignment.Variable is Global global
        ? new GlobalAssignment(
            global, Compile(assignment.Source), assignment.IsDefinition, inlining.Place(assignment.Location))
        : new BoxAssignment(frame.Access((Variable)assignment.Variable), Compile(assignment.Source));

    private Node CompileOr(Expression.Or choice, bool isTail) => Conditions.IsBoolean(choice.First)
        ? CompileIf(new(choice.First, new Expression.Quote(Value.True), choice.Second), isTail)
        : new Or(Compile(choice.First), Compile(choice.Second, isTail));

    private Node CompileIf(Expression.If choice, bool isTail)
    {
        if (Conditions.AsSelection(choice) is var (key, clauses, otherwise))
        {
            var cases = clauses.ConvertAll(clause => (clause.Data, Compile(clause.Body, isTail)));
            return new Select(frame.Access(key), cases, Compile(otherwise, isTail));
        }

        // Each of the tests may come to stand above the branches.
        nodesSinceStackCheck += Conditions.MostTests;
        var (consequent, alternative) = (Compile(choice.Consequent, isTail), Compile(choice.Alternative, isTail));
        var node = Conditions.Branch(choice.Test, consequent, alternative, CompileTest);
        nodesSinceStackCheck -= Conditions.MostTests;
        return node;
    }

    private Node CompileTest(Expression test, Node consequent, Node alternative) =>
        test is Expression.Call call && inlining.Choose(call, frame.FreeSlots) is { } callee
            ? CompileInPlace(
                call,
                callee,
                body => Conditions.Branch(body, consequent, alternative, CompileTest),
                general => new If(general(false), consequent, alternative))
            : Conditions.Fuse(Compile(test), consequent, alternative);

    // With nothing to capture, one closure serves every evaluation.
    private Node CompileLambda(Expression.Lambda lambda) =>
        CompileClosure(lambda, self: null) is var maker && lambda.FreeVariables is []
            ? new Constant(maker.Allocate())
            : maker;

    private MakeClosure CompileClosure(Expression.Lambda lambda, Variable? self)
    {
        var inner = new Code(lambda, self, code.Unit);
        return new MakeClosure(inner, Array.ConvertAll(inner.Captured, frame.Access));
    }

    private Node CompileCall(Expression.Call call, bool isTail)
    {
        if (call.Procedure is Expression.Reference { Variable: Variable label }
            && frame.Loops.FindIndex(loop => loop.Label == label) is >= 0 and var depth)
        {
            return CompileJump(depth, call.Arguments);
        }

        if (isTail && call is { PrimitiveName: "cons", Arguments: [var first, Expression.Call rest] } && Recurs(rest))
        {
            var node = new TailCons(Compile(first), Compile(rest, isTail: true), inlining.Place(rest.Location));
            (tailConses ??= []).Add(node);
            return node;
        }

        return inlining.Choose(call, frame.FreeSlots) is { } callee
            ? CompileInPlace(call, callee, body => Compile(body, isTail), general => general(isTail))
            : CallNodes.For(Compile(call.Procedure), CompileAll(call.Arguments), isTail, inlining.Place(call.Location));
    }

    private bool Recurs(Expression.Call call) => (call.Procedure as Expression.Reference)?.Variable is { } variable
        && (variable == code.Self || (variable is Global { Value.Object: Closure closure } && closure.Code == code));

    /// <param name="call">A call of a global.</param>
    /// <param name="callee">What that now holds.</param>
    /// <param name="compileBody">Makes the node for when it still does.</param>
    /// <param name="otherwise">Makes the other from the plain call, in tail position or not.</param>
    private Node CompileInPlace(
        Expression.Call call, Code callee, Func<Expression, Node> compileBody, Func<Func<bool, Node>, Node> otherwise)
    {
        var held = Array.ConvertAll(
            call.Arguments, each => GlobalInlining.IsAtHand(each) ? null : Variable.Temporary());
        return BindSlots([.. held.OfType<Variable>()], [.. call.Arguments.Where((_, i) => held[i] is not null)], _ =>
        {
            Node[] arguments =
                [.. call.Arguments.Zip(held, (each, slot) => slot is null ? Compile(each) : frame.Access(slot))];
            foreach (var (parameter, argument) in callee.Source.Parameters.Zip(arguments))
                frame.Alias(parameter, argument);
            var procedure = (GlobalReference)Compile(call.Procedure);
            return new Speculation(
                procedure.Global,
                inlining.Inside(callee, call.Location, () => compileBody(callee.Source.Body)),
                otherwise(isTail => CallNodes.For(procedure, arguments, isTail, inlining.Place(call.Location))));
        });
    }

    private Node CompileJump(int depth, Expression[] arguments)
    {
        var changes = frame.Loops[depth].Procedure.Parameters
            .Zip(arguments, (variable, value) => (variable, value))
            .Where(next => next.variable.IsAssigned || (next.value as Expression.Reference)?.Variable != next.variable)
            .ToArray();
        return CallNodes.ForJump(
            Array.ConvertAll(changes, change => Compile(change.value)),
            Array.ConvertAll(changes, change => frame.SlotOf(change.variable)),
            depth);
    }

    private Node CompileLet(Expression.Let let, bool isTail) =>
        BindSlots(let.Variables, let.Values, first => BoxAssigned(let.Variables, first, Compile(let.Body, isTail)));

    private Node CompileLoop(Expression.Loop loop, bool isTail)
    {
        var variables = loop.Procedure.Parameters;
        return BindSlots(variables, loop.InitialValues, first =>
        {
            var depth = frame.Loops.Count;
            frame.Loops.Add(loop);
            var body = BoxAssigned(variables, first, Compile(loop.Procedure.Body, isTail));
            frame.Loops.RemoveAt(depth);
            return new Loop(depth, body, inlining.Place(loop.Procedure.Location));
        });
    }

    private Node BindSlots(Variable[] variables, Expression[] values, Func<int, Node> compileBody)
    {
        // Each slot is taken only when its value is ready, so that the value's own temporaries can use it.
        var sources = new Node[variables.Length];
        for (var i = 0; i < variables.Length; i++)
        {
            sources[i] = Compile(values[i]);
            frame.Reserve([variables[i]]);
        }

        var firstSlot = variables is [var first, ..] ? frame.SlotOf(first) : 0;
        var node = compileBody(firstSlot);
        frame.Release(variables);
        return sources switch
        {
            [] => node,
            [var only] => new Bind(firstSlot, only, node),
            _ => new BindAll(firstSlot, sources, node),
        };
    }

    private BindClosures CompileFix(Expression.Fix fix, bool isTail)
    {
        var firstSlot = frame.Reserve(fix.Variables);
        MakeClosure[] closures = [.. fix.Procedures.Zip(fix.Variables, CompileClosure)];
        var body = Compile(fix.Body, isTail);
        frame.Release(fix.Variables);
        return new BindClosures(firstSlot, closures, body);
    }
}
