using System.Diagnostics;
using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Execution.Nodes;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Compilation;

/// <summary>Turns the core language into a tree of nodes, with every variable resolved to its place.</summary>
internal sealed class Compiler
{
    private const int NodesBetweenStackChecks = 48;

    private readonly CodeUnit unit = new();
    private FrameLayout frame = new(null, null);
    private int nesting;

    private Compiler()
    {
    }

    /// <summary>A procedure of no arguments that evaluates a top-level expression.</summary>
    public static Closure Compile(Expression expression, SourceLocation? location) =>
        new Compiler().CompileProcedure(new([], hasRest: false, expression, location), self: null).Allocate();

    private static Node BoxAssigned(Variable[] variables, int firstSlot, Node body)
    {
        int[] slots = [.. variables.Index().Where(each => each.Item.IsAssigned).Select(each => firstSlot + each.Index)];
        return slots is [] ? body : new BoxSlots(slots, body);
    }

    private Node Compile(Expression expression, bool isTail = false)
    {
        unit.NodeCount++;
        Budget.Tick(CodeUnit.BytesPerNode);
        var needsStackCheck = ++nesting % NodesBetweenStackChecks == 0;
        var node = HostStack.Recurse((compiler: this, expression, isTail), static next =>
            next.compiler.Dispatch(next.expression, next.isTail));
        nesting--;
        return needsStackCheck ? new StackCheck(node) : node;
    }

    private Node[] CompileAll(Expression[] expressions) => Array.ConvertAll(expressions, each => Compile(each));

    private Node Dispatch(Expression expression, bool isTail) => expression switch
    {
        Expression.Quote quote => new Constant(Retain(quote.Value)),
        Expression.Reference reference => CompileReference(reference),
        Expression.Assign assignment => CompileAssignment(assignment),
        Expression.If choice => CompileIf(choice, isTail),
        Expression.Or choice => new Or(Compile(choice.First), Compile(choice.Second, isTail)),
        Expression.Begin begin => new Sequence(CompileAll(begin.Steps[..^1]), Compile(begin.Steps[^1], isTail)),
        Expression.Lambda lambda => CompileProcedure(lambda, self: null),
        Expression.Call call => CompileCall(call, isTail),
        Expression.Let let => CompileLet(let, isTail),
        Expression.Fix fix => CompileFix(fix, isTail),
        Expression.Loop loop => CompileLoop(loop, isTail),
        _ => throw new UnreachableException(),
    };

    private Value Retain(Value value)
    {
        if (value.Object is not (null or Tag))
            unit.References.Add(value.Object);
        return value;
    }

    private Node CompileReference(Expression.Reference reference)
    {
        var location = reference.Location?.InUserCode;
        switch (reference.Variable)
        {
            case Global { IsConstant: true } constant:
                return new Constant(constant.Value);
            case Global global:
                Retain(global);
                return new GlobalReference(global, location);
            default:
                var local = (Variable)reference.Variable;
                return local.IsAssigned
                    ? new BoxReference(frame.Access(local), local.Name, location)
                    : frame.Access(local);
        }
    }

    private Node CompileAssignment(Expression.Assign assignment)
    {
        var source = Compile(assignment.Source);
        if (assignment.Variable is not Global global)
            return new BoxAssignment(frame.Access((Variable)assignment.Variable), source);

        Retain(global);
        return new GlobalAssignment(global, source, assignment.IsDefinition, assignment.Location?.InUserCode);
    }

    private Node CompileIf(Expression.If choice, bool isTail)
    {
        var (test, consequent, alternative) = (choice.Test, choice.Consequent, choice.Alternative);
        while (test is Expression.Call { Arguments: [var negated] } call && KnownPrimitive(call)?.Name == "not")
            (test, consequent, alternative) = (negated, alternative, consequent);

        var testNode = Compile(test);
        var branches = (Compile(consequent, isTail), Compile(alternative, isTail));
        return (testNode is PrimitiveCall predicate ? Inliner.TryFuse(predicate, branches) : null)
            ?? new If(testNode, branches.Item1, branches.Item2);
    }

    private MakeClosure CompileProcedure(Expression.Lambda lambda, Variable? self)
    {
        var outer = frame;
        var inner = frame = new FrameLayout(self, lambda.Location);
        var parameters = lambda.Parameters;
        var body = BoxAssigned(parameters, inner.Reserve(parameters), Compile(lambda.Body, isTail: true));
        frame = outer;

        if (inner.SlotCount > Frame.Capacity)
            body = new WideBody(parameters.Length, inner.SlotCount, body);
        var required = parameters.Length - (lambda.HasRest ? 1 : 0);
        var code = new Code(lambda.Name?.Text, required, lambda.HasRest, body, unit, lambda.Location?.InUserCode)
        {
            SlotCount = Math.Min(inner.SlotCount, Frame.Capacity),
        };
        return new MakeClosure(code, [.. inner.Captured.Select(outer.Access)]);
    }

    private static Procedure? KnownProcedure(Expression.Call call) => call.Procedure switch
    {
        Expression.Reference { Variable: Global { IsConstant: true } global } => global.Value.Object as Procedure,
        Expression.Quote quote => quote.Value.Object as Procedure,
        _ => null,
    };

    private static Primitive? KnownPrimitive(Expression.Call call) => KnownProcedure(call) as Primitive;

    private Node CompileCall(Expression.Call call, bool isTail)
    {
        var location = call.Location?.InUserCode;
        if (call.Procedure is Expression.Reference { Variable: Variable label }
            && frame.Loops.FindIndex(loop => loop.Label == label) is >= 0 and var depth)
        {
            return CompileJump(depth, call.Arguments);
        }

        var arguments = CompileAll(call.Arguments);
        if (KnownPrimitive(call) is { MakesTailCalls: false } primitive && primitive.Arity.Accepts(arguments.Length))
        {
            return Inliner.TryInline(primitive, arguments, location)
                ?? CallNodes.ForPrimitive(primitive, arguments, location);
        }

        // The user's frame is kept under a built-in written in Scheme, so that an error in there can name this call.
        // The procedures that R7RS 3.5 requires to make tail calls are all primitives.
        var keepsFrame = location is not null && call.Procedure is Expression.Reference
            && KnownProcedure(call) is Closure;
        return CallNodes.ForProcedure([.. arguments, Compile(call.Procedure)], isTail && !keepsFrame, location);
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
            return new Loop(depth, body, loop.Procedure.Location?.InUserCode);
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
        return sources is [var only] ? new Bind(firstSlot, only, node) : new BindAll(firstSlot, sources, node);
    }

    private BindClosures CompileFix(Expression.Fix fix, bool isTail)
    {
        var firstSlot = frame.Reserve(fix.Variables);
        MakeClosure[] closures = [.. fix.Procedures.Zip(fix.Variables, CompileProcedure)];
        var body = Compile(fix.Body, isTail);
        frame.Release(fix.Variables);
        return new BindClosures(firstSlot, closures, body);
    }
}
