using System.Text.Json.Nodes;

namespace Benchmarks.Tests;

/// <summary>Runs the program in this process.</summary>
internal static class Runs
{
    public static (int Status, string Output, string Error) Run(string line, params string[] more)
    {
        using StringWriter output = new(),
            error = new();
        return (
            Application
                .RunAsync([.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more], output, error)
                .Result,
            output.ToString(),
            error.ToString()
        );
    }

    public static JsonNode Json(string line, params string[] more)
    {
        var (status, output, error) = Run(line + " --json", more);
        status.Should().Be(0, error);
        return JsonNode.Parse(output)!;
    }

    public static double Number(this JsonNode result, string key) => (double)result[key]!;
}
