namespace Hato.Scheme.Tests;

/// <summary>
/// Random expressions that nest the forms which the compiler treats specially. Each gives an integer, whatever the
/// order in which arguments are evaluated: only a sequence assigns variables from outside itself.
/// </summary>
public sealed class ProgramGenerator(int seed)
{
    private readonly Random random = new(seed);
    private int names;

    public string Next() => Expression(5, [], []);

    /// <param name="depth">How much further to nest.</param>
    /// <param name="known">Expressions that read what is in scope.</param>
    /// <param name="assignable">The variables that may be assigned here.</param>
    private string Expression(int depth, string[] known, string[] assignable)
    {
        if (depth == 0)
            return known is [] || random.Next(4) == 0 ? $"{random.Next(9)}" : Pick(known);

        var (a, b, f, g) = (Name(), Name(), Name(), Name());
        string[] many = [.. Enumerable.Range(0, random.Next(2, 9)).Select(_ => Name())];
        return random.Next(14) switch
        {
            0 => $"({Pick(["+", "-", "max"])} {Operand()} {Operand()})",
            1 => $"(if (< {Operand()} {Operand()}) {Inner()} {Inner()})",
            2 => $"(let (({a} {Operand()}) ({b} {Operand()})) {Inner(a, b)})",
            3 when assignable is not [] => $"(let (({a} {Inner()})) (set! {Pick(assignable)} {a}) {Inner()})",
            4 => $"(call/cc (lambda ({f}) (+ 1 ({f} {Inner()}))))",
            5 => $"(let {f} (({a} 2) ({b} {Operand()})) (if (< {a} 1) {Inner(b)} ({f} (- {a} 1) {Operand(a, b)})))",
            6 => $"(let {f} (({a} 2)) (if (< {a} 1) {Inner()} (let {g} (({b} 1)) {Inner(b)}"
                + $" (if (= {a} 1) ({f} 0) (begin (set! {a} 1) ({g} {Operand(a)}))))))",
            7 => $"(let () (define ({f}) (+ ({g}) {a})) (define {a} {Inner()}) (define ({g}) {Operand(a)}) ({f}))",
            8 => $"((car (list (lambda ({string.Join(' ', many)}) {Inner(many)}))) {Leaves(many.Length)})",
            9 => $"(let (({a} {Operand()})) (define ({f}) {Operand(a)}) {Inner(a)} {Operand($"({f})")})",
            10 => $"(do (({a} 0 (+ {a} 1)) ({f} (lambda () 0) (lambda () (+ ({f}) {Operand(a)})))) ((= {a} 2) ({f})))",
            11 => $"(let* (({f} #f) ({a} 0) ({b} (+ (call/cc (lambda ({g}) (set! {f} {g}) 1)) {Operand()})))"
                + $" (set! {a} (+ {a} 1)) (if (= {a} 1) ({f} {b}) {Inner(b)}))",
            12 => $"(let {f} (({a} 2)) (if (< {a} 1) {Operand()} (+ {Operand(a)} ({f} (- {a} 1)))))",
            _ => $"(call-with-values (lambda () (values {Operand()} {Operand()})) (lambda ({a} {b}) {Inner(a, b)}))",
        };

        string Inner(params string[] bound) => Expression(depth - 1, [.. known, .. bound], [.. assignable, .. bound]);

        string Operand(params string[] bound) => Expression(depth - 1, [.. known, .. bound], []);

        string Leaves(int count) => string.Join(' ', Enumerable.Range(0, count).Select(_ => Expression(0, known, [])));
    }

    private string Name() => $"v{++names}";

    private string Pick(string[] choices) => choices[random.Next(choices.Length)];
}
