using System.Diagnostics;
using Hato.Scheme.Collections;
using Hato.Scheme.Core;
using Hato.Scheme.Embedding;
using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Expansion.Macros;
using Hato.Scheme.Libraries;
using Hato.Scheme.Numbers;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Scheme.Images;

/// <summary>Makes the objects that <see cref="ImageWriter"/> described, each when it is first needed.</summary>
/// <remarks>Every cycle passes through an object that can change. Those are made empty, and filled later.</remarks>
internal sealed class ImageReader(BinaryReader input, Machine machine)
{
    private readonly List<(EntryKind Kind, object?[] Parts)> entries = [];
    private readonly Queue<Action> fillings = [];
    private readonly List<Action> finishings = [];
    private object?[] objects = [];

    public void ReadAll()
    {
        while (input.BaseStream.Position < input.BaseStream.Length)
            entries.Add(((EntryKind)input.ReadByte(), ReadList()));
        objects = new object?[entries.Count];
        var top = machine.Interaction!;
        objects[0] = top;

        // The engine is changed only once everything has been made.
        var root = new Parts(this, entries[0].Parts);
        var libraries = root.All<DefinedLibrary>();
        var fillTop = Contents(root.List());
        while (fillings.TryDequeue(out var fill))
            fill();
        Array.ForEach(libraries, library => machine.Libraries.Add(library));
        fillTop(top);
        foreach (var macro in objects.OfType<Macro>())
            macro.ParseRules(new Expander(machine));
        finishings.ForEach(finish => finish());
    }

    private static Action<TopLevel> Contents(Parts parts)
    {
        var (language, imports) = (parts.Maybe<Library>(), parts.All<Library>());
        var own = parts.All<Name>().Zip(parts.All<Binding>());
        return top =>
        {
            top.Language = language;
            Array.ForEach(imports, top.Import);
            foreach (var (name, binding) in own)
                top.Own[name] = binding;
        };
    }

    private static void Fill(Value[] values, Action<int, Value> set)
    {
        for (var i = 0; i < values.Length; i++)
            set(i, values[i]);
    }

    private object?[] ReadList()
    {
        var parts = new object?[input.Read7BitEncodedInt()];
        for (var i = 0; i < parts.Length; i++)
        {
            parts[i] = (PartKind)input.ReadByte() switch
            {
                PartKind.Nothing => null,
                PartKind.Integer => Value.From(input.Read7BitEncodedInt64()),
                PartKind.Tagged => new Value(ImageWriter.Tags[input.ReadByte()], input.Read7BitEncodedInt64()),
                PartKind.Text => input.ReadString(),
                PartKind.Bytes => input.ReadBytes(input.Read7BitEncodedInt()),
                PartKind.List => ReadList(),
                _ => (object)input.Read7BitEncodedInt(),
            };
        }

        return parts;
    }

    private object Get(int number) => objects[number] ??= HostStack.Recurse((reader: this, number), static next =>
        next.reader.Make(
            next.reader.entries[next.number].Kind, new(next.reader, next.reader.entries[next.number].Parts)));

    private T Later<T>(T empty, Action<T> fill)
    {
        fillings.Enqueue(() => fill(empty));
        return empty;
    }

    private object Make(EntryKind kind, Parts parts) => kind switch
    {
        EntryKind.BuiltIn => new BuiltInName(parts.Next<string>(), parts.Flag(), parts.Maybe<string>(), parts.Flag())
            .Resolve(machine.Libraries.Catalog),
        EntryKind.HostProcedure => FindHostProcedure(parts.Next<string>()),
        EntryKind.StandardPort => parts.Next<Parameter>().InitialValue(machine).Object!,

        EntryKind.Pair =>
            Later(new Pair(default, default), pair => (pair.Car, pair.Cdr) = (parts.Value(), parts.Value())),
        EntryKind.Vector => Later(new Vector(new Value[parts.Number()]), vector => parts.Values().CopyTo(vector.Items)),
        EntryKind.String =>
            parts.Flag() ? SchemeString.Constant(parts.Next<string>()) : new SchemeString(parts.Next<string>()),
        EntryKind.Bytevector => new Bytevector(parts.Next<byte[]>()),
        EntryKind.NumericKind => NumericKind.Find(parts.Next<string>())!,
        EntryKind.NumericVector => new NumericVector(parts.Next<NumericKind>(), parts.Next<byte[]>()),
        EntryKind.Symbol => Symbol.Intern(parts.Next<string>()),
        EntryKind.Number => NumberParser.Parse(parts.Next<string>())!.Value.Object!,
        EntryKind.Box => Later(new Box(default), box => box.Value = parts.Value()),
        EntryKind.RecordType => new RecordType(parts.Next<string>(), parts.Values()),
        EntryKind.Record => Later(
            new Record(parts.Next<RecordType>()), record =>
                Fill(parts.Values(), (i, field) => record.Fields[i] = field)),
        EntryKind.Error =>
            new ErrorObject(parts.Value(), parts.Values(), (ErrorKind)parts.Number()) { Location = parts.Location() },
        EntryKind.MultipleValues => new MultipleValues(parts.Values()),

        EntryKind.Closure => MakeClosure(parts.Next<Code>(), parts),
        EntryKind.CaseLambda => new CaseLambda(parts.All<Closure>()),
        EntryKind.RecordProcedure => new RecordProcedure(
            (RecordRole)parts.Number(),
            parts.Next<RecordType>(),
            Symbol.Intern(parts.Next<string>()),
            Array.ConvertAll(parts.Values(), field => (int)field.Bits)),
        EntryKind.Parameter => new UserParameter(parts.Value(), parts.Value()),
        EntryKind.HashTable => Later(new HashTable(parts.Value(), parts.Value()), table => FillTable(table, parts)),
        EntryKind.CharSet => new Matching.CharSet(Array.ConvertAll(parts.Values(), bound => (int)bound.Bits)),
        EntryKind.Regexp => new Matching.Regexp(parts.Value()),
        EntryKind.Code => MakeCode(parts.Next<Expression.Lambda>(), parts.Maybe<Variable>()),

        EntryKind.TopLevel => Later(new TopLevel((TopLevelKind)parts.Number()), top => Contents(parts.List())(top)),
        EntryKind.Library => new Library(parts.All<Symbol>().Zip(parts.All<Binding>()).ToDictionary()),
        EntryKind.DefinedLibrary =>
            new DefinedLibrary(new(parts.Next<string>()), parts.Next<Library>(), parts.Next<TopLevel>()),
        EntryKind.Global => Later(
            new Global(parts.Next<Symbol>(), parts.Next<TopLevel>()) { IsDeclared = parts.Flag() },
            global => global.Value = parts.Value()),
        EntryKind.Variable => new Variable(parts.Next<Symbol>()) { IsAssigned = parts.Flag() },
        EntryKind.Alias => new Alias(parts.Next<Name>(), parts.Next<Scope>()),
        EntryKind.Macro => new Macro(parts.Next<SyntaxList>(), parts.Next<Scope>()),

        EntryKind.ProceduralMacro =>
            new ProceduralMacro((RenamingStyle)parts.Number(), parts.Next<Syntax>(), parts.Next<Scope>()),
        EntryKind.Identifier => new Identifier(parts.Next<Name>(), parts.Location()),
        EntryKind.Literal => new Literal(parts.Value(), parts.Location()),
        EntryKind.SyntaxList => new SyntaxList(parts.All<Syntax>(), parts.Maybe<Syntax>(), parts.Location()),
        EntryKind.SyntaxVector => new SyntaxVector(parts.All<Syntax>(), parts.Location()),
        EntryKind.Location => new SourceLocation(parts.Next<SourceFile>(), parts.Number(), parts.Number())
            .Inside(parts.Maybe<string>(), parts.Location()),
        EntryKind.SourceFile =>
            new SourceFile(parts.Next<string>(), "") { IsBuiltIn = parts.Flag(), LibraryRoot = parts.Maybe<string>() },

        EntryKind.Quote => new Expression.Quote(parts.Value()),
        EntryKind.Reference => new Expression.Reference(parts.Next<Binding>(), parts.Location()),
        EntryKind.Assign => new Expression.Assign(parts.Next<Binding>(), parts.Code(), parts.Flag(), parts.Location()),
        EntryKind.If => new Expression.If(parts.Code(), parts.Code(), parts.Code()),
        EntryKind.Or => new Expression.Or(parts.Code(), parts.Code()),
        EntryKind.Begin => new Expression.Begin(parts.All<Expression>()),
        EntryKind.Lambda => new Expression.Lambda(parts.All<Variable>(), parts.Flag(), parts.Code(), parts.Location())
        {
            Name = parts.Maybe<Symbol>(),
        },
        EntryKind.Call => new Expression.Call(parts.Code(), parts.All<Expression>(), parts.Location()),
        EntryKind.Let => new Expression.Let(parts.All<Variable>(), parts.All<Expression>(), parts.Code()),
        EntryKind.Fix => new Expression.Fix(parts.All<Variable>(), parts.All<Expression.Lambda>(), parts.Code()),
        EntryKind.Loop =>
            new Expression.Loop(parts.Next<Variable>(), parts.Next<Expression.Lambda>(), parts.All<Expression>()),

        _ => throw new UnreachableException(),
    };

    private static Code MakeCode(Expression.Lambda source, Variable? self) => new(source, self, new CodeUnit(source));

    private Closure MakeClosure(Code code, Parts parts) => Later(
        new Closure(code, code.Captured.Length),
        closure => Fill(parts.Values(), (i, value) => closure.Captured[i] = value));

    // Hashes differ from one process to the next, and can be taken only once the keys are whole.
    private void FillTable(HashTable table, Parts parts)
    {
        var (isMutable, contents) = (parts.Flag(), parts.Values());
        finishings.Add(() =>
        {
            foreach (var entry in contents.Chunk(2))
            {
                var hash = table.IsNative
                    ? table.HashOf(entry[0])
                    : Hashing.ByEqv(machine.CallBack(table.HashFunction, entry[0]));
                table.Add(entry[0], entry[1], hash);
            }

            table.IsMutable = isMutable;
        });
    }

    private Procedure FindHostProcedure(string name) => machine.Libraries.Defined
        .Select(library => library.Top)
        .Prepend(machine.Interaction!)
        .Select(top => top.ValueOf(name)?.Object as Procedure)
        .FirstOrDefault(procedure => procedure is HostProcedure or AsyncHostProcedure)
        ?? throw Errors.General($"this image needs the host function {name}; define it first");

    /// <summary>
    /// The parts of an entry, taken in order. An <c>int</c> among them is the number of another entry.
    /// </summary>
    private sealed class Parts(ImageReader reader, object?[] parts)
    {
        private int next;

        public T Next<T>()
            where T : class => Maybe<T>()!;

        public T? Maybe<T>()
            where T : class => (T?)Take();

        public Value Value() => Take() is var part && part is Value immediate ? immediate : (HeapObject)part!;

        public int Number() => (int)Value().Bits;

        public bool Flag() => Value().IsTrue;

        public Expression Code() => Next<Expression>();

        public SourceLocation? Location() => Maybe<SourceLocation>();

        public Parts List() => new(reader, Next<object?[]>());

        public T[] All<T>()
            where T : class => List().Each(list => list.Next<T>());

        public Value[] Values() => List().Each(list => list.Value());

        private T[] Each<T>(Func<Parts, T> take) => Array.ConvertAll(parts, _ => take(this));

        private object? Take() => parts[next++] is var part && part is int number ? reader.Get(number) : part;
    }
}
