using Hato.Scheme.Numbers;
using Hato.Scheme.Ports;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Text;

/// <summary>Builds data from tokens (R7RS 7.1.2). Its stack is on the heap, so data may nest to any depth.</summary>
internal sealed class Reader(TextInputPort port, SourceMap? map = null)
{
    private readonly Lexer lexer = new(port, map);
    private readonly Stack<Unfinished> open = [];
    private DatumLabels? labels;

    /// <summary>The next datum and where it starts, or the end-of-file object.</summary>
    public Value Read(out Position start)
    {
        labels = null;
        while (true)
        {
            var token = lexer.Next();
            Budget.Tick(Pair.Size);
            start = token.Start;
            if (token.Kind == TokenKind.End)
                return open.Count == 0 ? Value.Eof : throw NeverFinished();
            if (Take(token, ref start) is { } datum && Deliver(datum, ref start) is { } whole)
                return labels is null ? whole : DatumLabels.Resolve(whole);
        }
    }

    private SchemeException NeverFinished() => open.FirstOrDefault(outer => outer.IsCompound) is { } compound
        ? lexer.Error(compound.Opener.Start, "this parenthesis is never closed")
        : lexer.Error(open.Peek().Opener.Start, "the input ends where a datum should follow");

    /// <summary>The datum that a token completes, if it does.</summary>
    private Value? Take(Token token, ref Position start)
    {
        open.TryPeek(out var inner);
        switch (token.Kind)
        {
            case TokenKind.Atom:
                return token.Value;
            case TokenKind.LabelReference:
                return labels?.Refer(token.Value.Bits)
                    ?? throw lexer.Error(start, $"no datum has the label #{token.Value}=");
            case TokenKind.Dot when inner is { Opener.Kind: TokenKind.OpenList, Last: not null, Dot: DotState.None }:
                inner.Dot = DotState.AwaitingTail;
                return null;
            case TokenKind.Dot:
                throw lexer.Error(start, "a dot must stand before the last item of a list");
            case TokenKind.Close:
                var closed = Close(token, inner);
                start = open.Pop().Opener.Start;
                return closed;
            default:
                if (token.Kind == TokenKind.Label)
                    token = token with { Value = (labels ??= new()).Begin(token.Value.Bits) };
                open.Push(new Unfinished(token));
                return null;
        }
    }

    private Value Close(Token closer, Unfinished? inner)
    {
        if (inner is null)
            throw lexer.Error(closer.Start, $"this {closer.Value.Character} closes nothing");
        if (!inner.IsCompound || inner.Dot == DotState.AwaitingTail)
            throw lexer.Error(closer.Start, "a datum is missing here");
        var expected = inner.Opener.Kind == TokenKind.OpenList ? inner.Opener.Value.Bits : ')';
        if (closer.Value.Bits != expected)
            throw lexer.Error(closer.Start, $"expected {(char)expected} here");

        return inner.Opener.Kind switch
        {
            TokenKind.OpenList => inner.Items,
            TokenKind.OpenVector => new Vector(Lists.ToArray(inner.Items)),
            _ => ((NumericKind)inner.Opener.Value.Object!).Pack(Lists.ToArray(inner.Items)),
        };
    }

    /// <summary>Hands a datum to whatever waits for it. Returns it if nothing does.</summary>
    private Value? Deliver(Value datum, ref Position start)
    {
        while (open.TryPeek(out var outer))
        {
            if (outer.IsCompound)
            {
                Append(outer, datum, start);
                return null;
            }

            var prefix = open.Pop().Opener;
            if (prefix.Kind == TokenKind.DatumComment)
                return null;
            if (prefix.Kind == TokenKind.Abbreviation)
                datum = Cons(prefix.Value, prefix.Start, Cons(datum, start, Value.Null));
            else if (!DatumLabels.TryFinish((Box)prefix.Value.Object!, datum))
                throw lexer.Error(prefix.Start, "a label cannot stand for itself");
            start = prefix.Start;
        }

        return datum;
    }

    private void Append(Unfinished compound, Value item, Position start)
    {
        if (compound.Dot == DotState.HasTail)
            throw lexer.Error(start, "only one datum may follow a dot");
        if (compound.Opener.Value.Object is NumericKind kind && !kind.Holds(item))
        {
            throw lexer.Error(start, kind == NumericKind.Byte
                ? "a bytevector holds only integers from 0 to 255"
                : $"a {kind.Tag}vector cannot hold {Printer.Abbreviate(item)}");
        }

        if (compound.Dot == DotState.AwaitingTail)
            (compound.Last!.Cdr, compound.Dot) = (item, DotState.HasTail);
        else
            compound.Append(Cons(item, start, Value.Null));
    }

    private Pair Cons(Value car, Position start, Value cdr)
    {
        var pair = new Pair(car, cdr);
        map?.Record(pair, start);
        return pair;
    }

    private enum DotState
    {
        None,
        AwaitingTail,
        HasTail,
    }

    /// <summary>A list or vector that awaits its items, or a prefix that awaits its datum.</summary>
    private sealed class Unfinished(Token opener)
    {
        public Token Opener { get; } = opener;

        public Value Items { get; private set; } = Value.Null;

        public Pair? Last { get; private set; }

        public DotState Dot { get; set; }

        public bool IsCompound => Opener.Kind is TokenKind.OpenList or TokenKind.OpenVector or TokenKind.OpenBytevector;

        public void Append(Pair pair)
        {
            if (Last is null)
                Items = pair;
            else
                Last.Cdr = pair;
            Last = pair;
        }
    }
}
