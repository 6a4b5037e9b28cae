namespace Hato.Scheme.Core;

/// <summary>The core language: what is left of a program when its macros are gone and its names are resolved.</summary>
internal abstract class Expression
{
    public static readonly Expression Unspecified = new Quote(Value.Unspecified);

    public static Expression InOrder(IReadOnlyList<Expression> steps) => steps switch
    {
        [] => Unspecified,
        [var only] => only,
        _ => new Begin([.. steps]),
    };

    public sealed class Quote(Value value) : Expression
    {
        public Value Value { get; } = value;
    }

    public sealed class Reference(Binding variable, SourceLocation? location = null) : Expression
    {
        /// <summary>A <see cref="Core.Variable"/> or a <see cref="Global"/>.</summary>
        public Binding Variable { get; } = variable;

        public SourceLocation? Location { get; } = location;
    }

    public sealed class Assign(Binding variable, Expression source, bool isDefinition, SourceLocation? location = null)
        : Expression
    {
        public Binding Variable { get; } = variable;

        public Expression Source { get; } = source;

        public bool IsDefinition { get; } = isDefinition;

        public SourceLocation? Location { get; } = location;
    }

    public sealed class If(Expression test, Expression consequent, Expression alternative) : Expression
    {
        public Expression Test { get; } = test;

        public Expression Consequent { get; } = consequent;

        public Expression Alternative { get; } = alternative;
    }

    public sealed class Or(Expression first, Expression second) : Expression
    {
        public Expression First { get; } = first;

        public Expression Second { get; } = second;
    }

    public sealed class Begin(Expression[] steps) : Expression
    {
        public Expression[] Steps { get; } = steps;
    }

    public sealed class Lambda(Variable[] parameters, bool hasRest, Expression body, SourceLocation? location)
        : Expression
    {
        public Variable[] Parameters { get; } = parameters;

        /// <summary>Whether the last parameter takes a list of the remaining arguments.</summary>
        public bool HasRest { get; } = hasRest;

        public Expression Body { get; } = body;

        public SourceLocation? Location { get; } = location;

        public Symbol? Name { get; set; }
    }

    public sealed class Call(Expression procedure, Expression[] arguments, SourceLocation? location) : Expression
    {
        public Expression Procedure { get; } = procedure;

        public Expression[] Arguments { get; } = arguments;

        public SourceLocation? Location { get; } = location;
    }

    public sealed class Let(Variable[] variables, Expression[] values, Expression body) : Expression
    {
        public Variable[] Variables { get; } = variables;

        public Expression[] Values { get; } = values;

        public Expression Body { get; } = body;
    }

    /// <summary>Binds variables that are never assigned to procedures that may all refer to them.</summary>
    public sealed class Fix(Variable[] variables, Lambda[] procedures, Expression body) : Expression
    {
        public Variable[] Variables { get; } = variables;

        public Lambda[] Procedures { get; } = procedures;

        public Expression Body { get; } = body;
    }

    /// <summary>
    /// A procedure called once to start it and then only from its own tail, where a call of the label jumps.
    /// </summary>
    public sealed class Loop(Variable label, Lambda procedure, Expression[] initialValues) : Expression
    {
        public Variable Label { get; } = label;

        public Lambda Procedure { get; } = procedure;

        public Expression[] InitialValues { get; } = initialValues;
    }
}
