namespace Hato.Cli.Tests;

/// <summary>Types at the REPL in a tmux server of the test's own, and reads the screen.</summary>
public class ReplTests : BinaryTest
{
    private bool isStarted;

    [Fact]
    public void An_entry_is_edited_over_several_lines_and_recalled_in_a_later_session()
    {
        Start($"{Binary} scheme; echo ended; {Binary} scheme");
        Type(["(list 1", "Enter"], "> (list 1");
        Type(["3)", "Up", "C-e", " 22", "BSpace", "Enter"], "> (list 1 2", "    3)", "(1 2 3)", ">");
        Type(["C-d"], "ended", ">");
        Type(["Up", "Left", "Left", "DC", "\"語\"", "Enter"], "(1 2 \"語\")", ">");
    }

    [Fact]
    public void Tab_completes_names_and_lists_the_choices()
    {
        Start($"{Binary} scheme");
        Type(["(define my-number 4)", "Enter"], "> (define my-number 4)", ">");
        Type(
            ["(exact-integer-s", "Tab", " my-n", "Tab", ")", "Enter"],
            "> (exact-integer-sqrt my-number)",
            "2",
            "0",
            ">");
        Type(["char-up", "Tab"], "char-upcase       char-upper-case?", "> char-up");
    }

    [Fact]
    public void Ctrl_C_ends_the_computation_or_the_entry_and_not_the_process()
    {
        Start($"{Binary} scheme");
        Type(["(define x 7) (begin (display \"busy\\n\") (do () (#f)))", "Enter"], "busy");
        Type(["C-c"], "hato-scheme: interrupted", ">");
        Type(["(car", "Enter"], "> (car");
        Type(["C-c"], "^C", ">");
        Type(["x", "Enter"], "> x", "7", ">");
    }

    [Fact]
    public void A_program_prompts_for_a_line_on_the_same_terminal()
    {
        Start($"{Binary} scheme");
        Type(["(begin (display \"Name: \") (read-line))", "Enter"], "Name:");
        Type(["(An", "Escape", "b", "C-k", "Bo", "Enter"], "Name: (Bo", "\"(Bo\"", ">");
    }

    protected override void Release()
    {
        if (isStarted)
            Tmux("kill-server");
    }

    private Outcome Tmux(params string[] arguments) =>
        Run("env", ["LC_ALL=C.UTF-8", "SHELL=/bin/sh", "tmux", "-f", "/dev/null", "-S", Home["tmux"], .. arguments]);

    private void Start(string command)
    {
        Shell.Need("tmux", "tmux");
        Tmux("new-session", "-d", "-x", "60", "-y", "30", command.Contains(';') ? command : $"exec {command}")
            .Succeeded();
        isStarted = true;
        AwaitScreen(">");
    }

    private void Type(string[] keys, params string[] lastLines)
    {
        Array.ForEach(keys, key => Tmux("send-keys", key).Succeeded());
        AwaitScreen(lastLines);
    }

    private void AwaitScreen(params string[] lastLines)
    {
        var (screen, ending) = ("", string.Join('\n', lastLines));
        SpinWait.SpinUntil(
            () => (screen = Tmux("capture-pane", "-p").Output.TrimEnd()).EndsWith(ending), TimeSpan.FromSeconds(30));
        Assert.True(screen.EndsWith(ending), screen);
    }
}
