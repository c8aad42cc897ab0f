using System.CommandLine;

namespace Benchmarks;

/// <summary>The flags that several subcommands take.</summary>
internal static class Flags
{
    public static Option<int?> Degree { get; } =
        new("--degree") { Description = "The degree of the stream function (3), or of Taylor-Hood's velocity." };

    public static Option<int?> Cells { get; } =
        new("--cells") { Description = "The number of squares from the bottom to the top." };

    public static Option<double?> Grading { get; } =
        new("--grading") { Description = "Refinement towards the walls, from 0 up to 1." };

    public static Option<double?> Delta { get; } =
        new("--delta")
        {
            Description = "The penalty parameter (the square root of 2). For sipg, C is twice its square.",
        };

    public static Option<string> Penalty { get; } =
        Choice("--penalty", "The penalty rule.", "pointwise", "bound", "sipg");

    public static Option<string> Method { get; } =
        Choice("--method", "The discretisation; dg is for manufactured alone.", "ripg", "taylor-hood", "dg");

    public static Option<string> Solver { get; } =
        Choice("--solver", "The linear solver.", "managed", "csparse", "mkl", "petsc");

    public static Option<int?> Threads { get; } = new("--threads") { Description = "The number of threads (all)." };

    public static Option<string?> Output { get; } =
        new("--output") { Description = "A folder for fields and pictures.", HelpName = "DIR" };

    public static Option<bool> Json { get; } =
        new("--json") { Description = "Print one JSON object on a line for each run, and nothing else." };

    public static Option<double?> Accuracy { get; } =
        new("--accuracy")
        {
            Description = "The relative error to reach. The mesh flags then give the start, and the degree is chosen.",
        };

    public static Option[] Discretisation => [Degree, Cells, Grading, Delta, Penalty, Method];

    /// <summary>A number with a default, which must be finite, and may have to be positive.</summary>
    public static Option<double> Number(string name, string description, double otherwise, bool isPositive = true)
    {
        var option = new Option<double>(name) { Description = description, DefaultValueFactory = _ => otherwise };
        option.Validators.Add(result =>
        {
            var text = result.Tokens.Count == 1 ? result.Tokens[0].Value : null;
            if (double.TryParse(text, out var value) && !(double.IsFinite(value) && (value > 0 || !isPositive)))
                result.AddError($"{name} must be {(isPositive ? "positive and " : "")}finite, not {text}.");
        });
        return option;
    }

    public static Option<string> Choice(string name, string description, params string[] values) =>
        new Option<string>(name)
        {
            Description = description,
            DefaultValueFactory = _ => values[0],
        }.AcceptOnlyFromAmong(values);
}
