using System.Diagnostics;
using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Images;
using Hato.Scheme.Text;
using static Hato.Scheme.Core.Expression;

namespace Hato.Scheme.Precompilation;

/// <summary>Writes one simplified definition of a built-in library, for <see cref="CodeReader"/>.</summary>
/// <param name="output">Where to.</param>
/// <param name="own">The variable of each of the library's definitions.</param>
/// <param name="others">The variables of other libraries that it uses. More are added.</param>
internal sealed class CodeWriter(BinaryWriter output, List<Binding?> own, List<Binding> others)
{
    private readonly List<Variable> locals = [];

    public void Write(Expression expression)
    {
        switch (expression)
        {
            case Quote quote:
                WriteConstant(quote.Value);
                break;
            case Reference reference:
                WriteVariable(reference.Variable);
                break;
            case Assign assignment:
                Begin(assignment.IsDefinition ? CodeTag.Define : CodeTag.Assign);
                WriteVariable(assignment.Variable);
                Write(assignment.Source);
                break;
            case Lambda lambda:
                Begin(CodeTag.Lambda).Write(lambda.Name?.Text ?? "");
                Declare(lambda.Parameters);
                output.Write(lambda.HasRest);
                Write(lambda.Body);
                break;
            case Loop loop:
                Begin(CodeTag.Loop);
                Declare([loop.Label]);
                WriteAll([loop.Procedure, .. loop.InitialValues]);
                break;
            default:
                Begin(expression switch
                {
                    If => CodeTag.If,
                    Or => CodeTag.Or,
                    Expression.Begin => CodeTag.Begin,
                    Call => CodeTag.Call,
                    Let => CodeTag.Let,
                    Fix => CodeTag.Fix,
                    _ => throw new UnreachableException(),
                });
                Declare(expression.Bound);
                WriteAll(expression.Parts);
                break;
        }
    }

    private BinaryWriter Begin(CodeTag tag)
    {
        output.Write((byte)tag);
        return output;
    }

    private void WriteAll(Expression[] parts)
    {
        output.Write7BitEncodedInt(parts.Length);
        Array.ForEach(parts, Write);
    }

    // Only a variable that is assigned can be named in an error.
    private void Declare(Variable[] variables)
    {
        output.Write7BitEncodedInt(variables.Length);
        locals.AddRange(variables);
        foreach (var variable in variables)
            output.Write(variable.IsAssigned ? variable.Name.Text : "");
    }

    private void WriteVariable(Binding variable)
    {
        if (variable is Global && !own.Contains(variable) && !others.Contains(variable))
            others.Add(variable);
        var (tag, index) = variable is Variable local ? (CodeTag.Local, locals.IndexOf(local))
            : own.Contains(variable) ? (CodeTag.OwnGlobal, own.IndexOf(variable))
            : (CodeTag.OtherGlobal, others.IndexOf(variable));
        Begin(tag).Write7BitEncodedInt(index);
    }

    private void WriteConstant(Value value)
    {
        switch (value.Object)
        {
            case null:
                Begin(CodeTag.Integer).Write7BitEncodedInt64(value.Bits);
                break;
            case Tag tag:
                Begin(CodeTag.Immediate).Write((byte)Array.IndexOf(ImageWriter.Tags, tag));
                output.Write7BitEncodedInt64(value.Bits);
                break;
            case Symbol symbol:
                Begin(CodeTag.Symbol).Write(symbol.Text);
                break;
            case SchemeString text:
                Begin(CodeTag.String).Write(text.ToString());
                break;
            case Primitive primitive:
                Begin(CodeTag.Primitive).Write(primitive.Name);
                break;
            default:
                Begin(CodeTag.Datum).Write(Printer.ToText(value, PrintStyle.Write));
                break;
        }
    }
}
