using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Core;

/// <summary>The core language: what is left of a program when its macros are gone and its names are resolved.</summary>
internal abstract class Expression
{
    public static readonly Expression Unspecified = new Quote(Value.Unspecified);

    /// <summary>The expressions directly inside this one.</summary>
    public virtual Expression[] Parts => [];

    /// <summary>The variables that this expression itself binds.</summary>
    public virtual Variable[] Bound => [];

    /// <summary>The variable or constant that this expression itself names.</summary>
    public virtual HeapObject? Mentioned => null;

    /// <summary>The value, if it is a constant or a variable that can never change.</summary>
    public virtual Value? Known => null;

    public static Expression InOrder(IReadOnlyList<Expression> steps) => steps switch
    {
        [] => Unspecified,
        [var only] => only,
        _ => new Begin([.. steps]),
    };

    /// <summary>This expression and all that are inside it, in no particular order.</summary>
    public IEnumerable<Expression> Descendants(Func<Expression, bool>? entering = null)
    {
        var pending = new Stack<Expression>(8);
        pending.Push(this);
        while (pending.TryPop(out var next))
        {
            Budget.Tick();
            yield return next;
            foreach (var part in entering?.Invoke(next) == false ? [] : next.Parts)
                pending.Push(part);
        }
    }

    public sealed class Quote(Value value) : Expression
    {
        public Value Value { get; } = value;

        public SourceLocation? Location { get; init; }

        public override HeapObject? Mentioned => Value.Object;

        public override Value? Known => Value;
    }

    public sealed class Reference(Binding variable, SourceLocation? location = null) : Expression
    {
        /// <summary>A <see cref="Core.Variable"/> or a <see cref="Global"/>.</summary>
        public Binding Variable { get; } = variable;

        public SourceLocation? Location { get; } = location;

        public override HeapObject Mentioned => Variable;

        public override Value? Known => Variable is Global { IsConstant: true } global ? global.Value : default(Value?);
    }

    public sealed class Assign(Binding variable, Expression source, bool isDefinition, SourceLocation? location = null)
        : Expression
    {
        public Binding Variable { get; } = variable;

        public Expression Source { get; } = source;

        public bool IsDefinition { get; } = isDefinition;

        public SourceLocation? Location { get; } = location;

        public override Expression[] Parts => [Source];

        public override HeapObject Mentioned => Variable;
    }

    public sealed class If(Expression test, Expression consequent, Expression alternative) : Expression
    {
        public Expression Test { get; } = test;

        public Expression Consequent { get; } = consequent;

        public Expression Alternative { get; } = alternative;

        public override Expression[] Parts => [Test, Consequent, Alternative];
    }

    public sealed class Or(Expression first, Expression second) : Expression
    {
        public Expression First { get; } = first;

        public Expression Second { get; } = second;

        public override Expression[] Parts => [First, Second];
    }

    public sealed class Begin(Expression[] steps) : Expression
    {
        public Expression[] Steps { get; } = steps;

        public override Expression[] Parts => Steps;
    }

    public sealed class Lambda(Variable[] parameters, bool hasRest, Expression body, SourceLocation? location)
        : Expression
    {
        private Variable[]? freeVariables;

        public Variable[] Parameters { get; } = parameters;

        /// <summary>Whether the last parameter takes a list of the remaining arguments.</summary>
        public bool HasRest { get; } = hasRest;

        public Expression Body { get; } = body;

        public SourceLocation? Location { get; } = location;

        public Symbol? Name { get; set; }

        public override Expression[] Parts => [Body];

        public override Variable[] Bound => Parameters;

        /// <summary>The local variables that it uses and does not bind, always in the same order.</summary>
        public Variable[] FreeVariables => freeVariables ??=
            IsOutermost ? [] : HostStack.Recurse(this, static lambda => lambda.FindFreeVariables());

        /// <summary>Whether it is known that no local variable is in scope around it.</summary>
        public bool IsOutermost { get; init; }

        private Variable[] FindFreeVariables()
        {
            var seen = new HashSet<Variable>(Parameters);
            var free = new List<Variable>();
            foreach (var part in Body.Descendants(entering: part => part is not Lambda))
            {
                foreach (var variable in part.Bound)
                    seen.Add(variable);
                var used = part is Lambda inner ? inner.FreeVariables : part.Mentioned is Variable one ? [one] : [];
                Budget.Allocate(8L * used.Length);
                foreach (var variable in used)
                {
                    if (seen.Add(variable))
                        free.Add(variable);
                }
            }

            return [.. free];
        }
    }

    public sealed class Call(Expression procedure, Expression[] arguments, SourceLocation? location) : Expression
    {
        public Expression Procedure { get; } = procedure;

        public Expression[] Arguments { get; } = arguments;

        public SourceLocation? Location { get; } = location;

        public override Expression[] Parts => [Procedure, .. Arguments];

        /// <summary>The name of the primitive that it is known to call.</summary>
        public string? PrimitiveName => (Procedure.Known?.Object as Execution.Primitive)?.Name;
    }

    public sealed class Let(Variable[] variables, Expression[] values, Expression body) : Expression
    {
        public Variable[] Variables { get; } = variables;

        public Expression[] Values { get; } = values;

        public Expression Body { get; } = body;

        public override Expression[] Parts => [.. Values, Body];

        public override Variable[] Bound => Variables;
    }

    /// <summary>Binds variables that are never assigned to procedures that may all refer to them.</summary>
    public sealed class Fix(Variable[] variables, Lambda[] procedures, Expression body) : Expression
    {
        public Variable[] Variables { get; } = variables;

        public Lambda[] Procedures { get; } = procedures;

        public Expression Body { get; } = body;

        public override Expression[] Parts => [.. Procedures, Body];

        public override Variable[] Bound => Variables;
    }

    /// <summary>
    /// A procedure called once to start it and then only from its own tail, where a call of the label jumps.
    /// </summary>
    public sealed class Loop(Variable label, Lambda procedure, Expression[] initialValues) : Expression
    {
        public Variable Label { get; } = label;

        public Lambda Procedure { get; } = procedure;

        public Expression[] InitialValues { get; } = initialValues;

        public override Expression[] Parts => [.. InitialValues, Procedure.Body];

        public override Variable[] Bound => [Label, .. Procedure.Parameters];
    }
}
