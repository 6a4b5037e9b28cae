using System.Collections;
using Hato.Scheme.Collections;
using Hato.Scheme.Core;
using Hato.Scheme.Embedding;
using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Expansion.Macros;
using Hato.Scheme.Libraries;
using Hato.Scheme.Numbers;
using Hato.Scheme.Ports;
using Hato.Scheme.Text;

namespace Hato.Scheme.Images;

/// <summary>
/// Writes an entry for each object that an engine can reach. Entries refer to each other by number, so sharing and
/// cycles are kept, and no depth of data needs the host's stack.
/// </summary>
internal sealed class ImageWriter(BinaryWriter output, Machine machine)
{
    private readonly Dictionary<object, BuiltInName> builtIns = BuiltInName.OfAll(machine.Libraries.Catalog);
    private readonly Dictionary<object, int> numbers = new(ReferenceEqualityComparer.Instance);
    private readonly Queue<(object Item, Symbol? Variable)> unwritten = [];

    // The variable through which the entry that is being written was reached.
    private Symbol? variable;

    public static Tag[] Tags { get; } =
        [Tag.Flonum, Tag.Character, Tag.True, Tag.False, Tag.Null, Tag.Eof, Tag.Unspecified, Tag.Undefined];

    public void WriteAll()
    {
        var top = machine.Interaction!;
        numbers[top] = 0;
        Write(EntryKind.Root, machine.Libraries.Defined.Where(library => !library.IsFromHost), Contents(top));
        while (unwritten.TryDequeue(out var next))
        {
            variable = (next.Item as Global)?.Name ?? next.Variable;
            WriteEntry(next.Item);
        }
    }

    private static object?[] Contents(TopLevel top) => [top.Language, top.Imports, top.Own.Keys, top.Own.Values];

    private static IEnumerable<Value> First(int count, Func<int, Value> valueAt) =>
        Enumerable.Range(0, count).Select(valueAt);

    private bool WriteEntry(object item) => item switch
    {
        _ when builtIns.TryGetValue(item, out var name) =>
            Write(EntryKind.BuiltIn, name.Library, name.IsInside, name.Name, name.IsValue),
        HostProcedure or AsyncHostProcedure => Write(EntryKind.HostProcedure, ((Procedure)item).Name),
        Port port when machine.Ports.ParameterOf(port) is { } parameter => Write(EntryKind.StandardPort, parameter),

        Pair pair => Write(EntryKind.Pair, pair.Car, pair.Cdr),
        Vector vector => Write(EntryKind.Vector, vector.Items.Length, vector.Items),
        SchemeString text => Write(EntryKind.String, text.IsConstant, text.ToString()),
        Bytevector bytevector => Write(EntryKind.Bytevector, bytevector.Bytes),
        NumericKind kind => Write(EntryKind.NumericKind, kind.Tag),
        NumericVector vector => Write(EntryKind.NumericVector, vector.Kind, vector.Bytes),
        Symbol symbol => Write(EntryKind.Symbol, symbol.Text),
        BoxedNumber number => Write(EntryKind.Number, NumberFormatter.Format(number)),
        Box box => Write(EntryKind.Box, box.Value),
        RecordType type => Write(EntryKind.RecordType, type.Name, type.FieldNames),
        Record record => Write(EntryKind.Record, record.Type, record.ToArray()),
        ErrorObject error => Write(EntryKind.Error, error.Message, error.Irritants, (int)error.Kind, error.Location),
        MultipleValues values => Write(EntryKind.MultipleValues, values.Items),

        Closure closure =>
            Write(EntryKind.Closure, closure.Code, First(closure.Code.Captured.Length, i => closure.Captured[i])),
        CaseLambda procedure => Write(EntryKind.CaseLambda, [procedure.Clauses]),
        RecordProcedure procedure =>
            Write(EntryKind.RecordProcedure, (int)procedure.Role, procedure.Type, procedure.Name, procedure.Fields),
        UserParameter parameter => Write(EntryKind.Parameter, parameter.InitialValue(machine), parameter.Converter),
        HashTable table => Write(
            EntryKind.HashTable,
            table.EquivalenceFunction,
            table.HashFunction,
            table.IsMutable,
            table.Entries.SelectMany(entry => (Value[])[entry.Key, entry.Value])),
        Matching.CharSet set => Write(EntryKind.CharSet, set.Bounds),
        Matching.Regexp regexp => Write(EntryKind.Regexp, regexp.Source),
        Code code => Write(EntryKind.Code, code.Source, code.Self),

        TopLevel top => Write(EntryKind.TopLevel, (int)top.Kind, Contents(top)),
        Library library => Write(EntryKind.Library, library.Exports.Keys, library.Exports.Values),
        DefinedLibrary defined => Write(EntryKind.DefinedLibrary, defined.Name.Path, defined.Library, defined.Top),
        Global global => Write(EntryKind.Global, global.Name, global.Owner, global.IsDeclared, global.Value),
        Variable local => Write(EntryKind.Variable, local.Name, local.IsAssigned),
        Alias alias => Write(EntryKind.Alias, alias.Original, alias.DefinedIn),
        Macro macro => Write(EntryKind.Macro, macro.Specification, macro.DefinedIn),

        ProceduralMacro macro =>
            Write(EntryKind.ProceduralMacro, (int)macro.Style, macro.Specification, macro.DefinedIn),
        Identifier word => Write(EntryKind.Identifier, word.Name, word.Location),
        Literal literal => Write(EntryKind.Literal, literal.Value, literal.Location),
        SyntaxList list => Write(EntryKind.SyntaxList, list.Items, list.Tail, list.Location),
        SyntaxVector vector => Write(EntryKind.SyntaxVector, vector.Items, vector.Location),
        SourceLocation at => Write(EntryKind.Location, at.Source, at.Line, at.Column, at.Procedure, at.InlinedAt),
        SourceFile file => Write(EntryKind.SourceFile, file.Name, file.IsBuiltIn, file.LibraryRoot),

        Expression.Quote quote => Write(EntryKind.Quote, quote.Value),
        Expression.Reference use => Write(EntryKind.Reference, use.Variable, use.Location),
        Expression.Assign set => Write(EntryKind.Assign, set.Variable, set.Source, set.IsDefinition, set.Location),
        Expression.If choice => Write(EntryKind.If, choice.Test, choice.Consequent, choice.Alternative),
        Expression.Or choice => Write(EntryKind.Or, choice.First, choice.Second),
        Expression.Begin begin => Write(EntryKind.Begin, [begin.Steps]),
        Expression.Lambda lambda =>
            Write(EntryKind.Lambda, lambda.Parameters, lambda.HasRest, lambda.Body, lambda.Location, lambda.Name),
        Expression.Call call => Write(EntryKind.Call, call.Procedure, call.Arguments, call.Location),
        Expression.Let let => Write(EntryKind.Let, let.Variables, let.Values, let.Body),
        Expression.Fix fix => Write(EntryKind.Fix, fix.Variables, fix.Procedures, fix.Body),
        Expression.Loop loop => Write(EntryKind.Loop, loop.Label, loop.Procedure, loop.InitialValues),

        _ => throw Errors.General(
            $"an image cannot hold the #<{((HeapObject)item).Description.Split(' ')[0]}> in {variable}"),
    };

    /// <summary>Always true, so that it can be an arm of a switch.</summary>
    private bool Write(EntryKind kind, params object?[] parts)
    {
        output.Write((byte)kind);
        WriteList(parts);
        return true;
    }

    private void WriteList(object?[] parts)
    {
        output.Write7BitEncodedInt(parts.Length);
        Array.ForEach(parts, WritePart);
    }

    private void WritePart(object? part)
    {
        switch (part)
        {
            case null:
                Begin(PartKind.Nothing);
                break;
            case int or bool:
                WritePart(Value.Of(part));
                break;
            case Value { IsFixnum: true } integer:
                Begin(PartKind.Integer).Write7BitEncodedInt64(integer.Bits);
                break;
            case Value { Object: Tag tag } immediate:
                Begin(PartKind.Tagged).Write((byte)Array.IndexOf(Tags, tag));
                output.Write7BitEncodedInt64(immediate.Bits);
                break;
            case string text:
                Begin(PartKind.Text).Write(text);
                break;
            case byte[] bytes:
                Begin(PartKind.Bytes).Write7BitEncodedInt(bytes.Length);
                output.Write(bytes);
                break;
            case IEnumerable list:
                Begin(PartKind.List);
                WriteList([.. list]);
                break;
            default:
                Begin(PartKind.Entry).Write7BitEncodedInt(NumberOf(part is Value value ? value.Object! : part));
                break;
        }
    }

    private BinaryWriter Begin(PartKind kind)
    {
        output.Write((byte)kind);
        return output;
    }

    private int NumberOf(object item)
    {
        if (numbers.TryAdd(item, numbers.Count))
            unwritten.Enqueue((item, variable));
        return numbers[item];
    }
}
