namespace Hato.Import.Python;

/// <summary>As much of a Python expression as configs use.</summary>
internal abstract record Expression
{
    /// <summary>A string, a long, a bool or null.</summary>
    public sealed record Constant(object? Value) : Expression;

    public sealed record Name(string Text) : Expression;

    /// <summary>A list, tuple or set.</summary>
    public sealed record Sequence(Expression[] Items) : Expression;

    public sealed record Table(Expression[] Keys, Expression[] Values) : Expression;

    public sealed record Lambda(string Parameter, Expression Body) : Expression;

    public sealed record Comprehension(Expression Element, string Variable, Expression Items) : Expression;

    /// <summary>
    /// An operator or a call, by its name: "in", "not", "if", "[]", "[:]", "len", "re.sub", or ".lower" with the
    /// receiver as its first argument.
    /// </summary>
    public sealed record Call(string Function, params Expression[] Arguments) : Expression;

    /// <summary>Itself and all that is inside it.</summary>
    public IEnumerable<Expression> Walk() => (this switch
    {
        Sequence sequence => sequence.Items,
        Table table => [.. table.Keys, .. table.Values],
        Lambda lambda => [lambda.Body],
        Comprehension each => [each.Element, each.Items],
        Call call => call.Arguments,
        _ => [],
    }).SelectMany(part => part.Walk()).Prepend(this);
}

/// <summary>An expression is beyond what can be understood without running Python.</summary>
internal sealed class UnreadablePythonException : Exception;
