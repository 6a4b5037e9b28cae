using System.Diagnostics;
using Hato.Scheme.Core;
using Hato.Scheme.Images;
using Hato.Scheme.Libraries;
using Hato.Scheme.Sandbox;
using static Hato.Scheme.Core.Expression;

namespace Hato.Scheme.Precompilation;

/// <summary>Reads what <see cref="CodeWriter"/> wrote, and notes the library's own variables that it uses.</summary>
internal sealed class CodeReader(BinaryReader input, PrecompiledBody body, List<Global> used)
{
    private static readonly Symbol Unnamed = Symbol.Intern("temporary");

    private readonly List<Variable> locals = [];

    public Expression Read() => (CodeTag)input.ReadByte() switch
    {
        CodeTag.Integer => new Quote(Value.From(input.Read7BitEncodedInt64())),
        CodeTag.Immediate => new Quote(new(ImageWriter.Tags[input.ReadByte()], input.Read7BitEncodedInt64())),
        CodeTag.Symbol => new Quote(Symbol.Intern(input.ReadString())),
        CodeTag.String => new Quote(SchemeString.Constant(input.ReadString())),
        CodeTag.Primitive => new Quote(CoreLibrary.Primitive(input.ReadString())),
        CodeTag.Datum => new Quote(body.ReadForm(input.ReadString()).ToDatum()),
        CodeTag.Local => new Reference(locals[input.Read7BitEncodedInt()]),
        CodeTag.OwnGlobal => ReadOwn(),
        CodeTag.OtherGlobal => new Reference(body.Import(input.Read7BitEncodedInt())),
        CodeTag.Assign => new Assign(((Reference)Read()).Variable, Read(), isDefinition: false),
        CodeTag.Define => new Assign(((Reference)Read()).Variable, Read(), isDefinition: true),
        CodeTag.Lambda => ReadLambda(input.ReadString(), isOutermost: locals is []),
        var tag => Assemble(tag, Declare(), HostStack.Recurse(this, static reader => reader.ReadAll())),
    };

    private static Expression Assemble(CodeTag tag, Variable[] bound, Expression[] parts) => tag switch
    {
        CodeTag.If => new If(parts[0], parts[1], parts[2]),
        CodeTag.Or => new Or(parts[0], parts[1]),
        CodeTag.Begin => new Begin(parts),
        CodeTag.Call => new Call(parts[0], parts[1..], null),
        CodeTag.Let => new Let(bound, parts[..^1], parts[^1]),
        CodeTag.Fix => new Fix(bound, Array.ConvertAll(parts[..^1], part => (Lambda)part), parts[^1]),
        CodeTag.Loop => new Loop(bound[0], (Lambda)parts[0], parts[1..]),
        _ => throw new UnreachableException(),
    };

    private Lambda ReadLambda(string name, bool isOutermost) => new(Declare(), input.ReadBoolean(), Read(), null)
    {
        Name = name == "" ? null : Symbol.Intern(name),
        IsOutermost = isOutermost,
    };

    private Reference ReadOwn()
    {
        var variable = (Global)body.Entries[input.Read7BitEncodedInt()].Variable!;
        used.Add(variable);
        return new(variable);
    }

    private Expression[] ReadAll()
    {
        var parts = new Expression[input.Read7BitEncodedInt()];
        for (var i = 0; i < parts.Length; i++)
            parts[i] = Read();
        return parts;
    }

    private Variable[] Declare()
    {
        Variable[] variables = input.Read7BitEncodedInt() is > 0 and var count ? new Variable[count] : [];
        for (var i = 0; i < variables.Length; i++)
        {
            var name = input.ReadString();
            locals.Add(variables[i] = name == "" ? new(Unnamed) : new(Symbol.Intern(name)) { IsAssigned = true });
        }

        return variables;
    }
}
