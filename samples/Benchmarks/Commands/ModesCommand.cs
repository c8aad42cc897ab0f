using System.CommandLine;
using System.Text.Json.Nodes;
using Gallery;

namespace Benchmarks;

/// <summary>The lowest eigenvalues of a simply supported plate, beside Navier's.</summary>
internal sealed class ModesCommand()
    : Subcommand(
        "modes",
        "The lowest eigenvalues of the simply supported plate [0, W] x [0, 1].",
        Width,
        Count,
        Flags.Degree,
        Flags.Cells
    )
{
    private const int DefaultDegree = 6;

    // The cells resolve the shortest wave that is wanted with this many radians each.
    private const double RadiansPerCell = 1.5;

    private static readonly Option<double?> Width = new("--width") { Description = "The width W (1)." };
    private static readonly Option<int?> Count = new("--count") { Description = "The number of eigenvalues (10)." };

    public override void Run(Job job)
    {
        var width = job.Get(Width) ?? 1;
        var count = job.Get(Count) ?? 10;
        if (!(width > 0 && double.IsFinite(width) && count > 0))
            throw new ArgumentException("The width and the count must be positive.");

        // By Weyl's law, each mode adds 4π over the area to the square of the wave number.
        var waveNumber = Math.Sqrt(Math.Pow(Math.PI * double.Hypot(1 / width, 1), 2) + 4 * Math.PI * count / width);
        var rows = job.Get(Flags.Cells) ?? (int)Math.Ceiling(waveNumber / RadiansPerCell);
        var columns = Math.Max(1, (int)Math.Ceiling(rows * width));
        var mesh = Mesh.Rectangle((0, 0), (width, 1), columns, rows);
        var degree = job.Get(Flags.Degree) ?? DefaultDegree;
        if (degree < 2)
            throw new ArgumentException("A plate needs a degree of 2 or more.");

        // An endless strip has a lower eigenvalue than any part of it. A shift to there separates a long plate's modes.
        var shift = Math.Pow(Math.PI / Math.Min(width, 1), 4);
        using var cancellation = Parallelism.CancelWith(job.Cancellation);
        var modes = PlateModes.Lowest(mesh, degree, count, shift, job.Solver);
        job.Report.Add(
            new JsonObject
            {
                ["width"] = width,
                ["eigenvalues"] = new JsonArray([.. modes.Select(mode => JsonValue.Create(mode.Value.Real))]),
                ["residuals"] = new JsonArray([.. modes.Select(mode => JsonValue.Create(mode.Residual))]),
            },
            ["eigenvalue", "exact", "relative error", "residual"],
            [
                .. modes.Zip(PlateModes.Exact(width, count), (mode, exact) =>
                    new[]
                    {
                        $"{mode.Value.Real:G10}",
                        $"{exact:G10}",
                        $"{Math.Abs(mode.Value.Real / exact - 1):0.0e+0}",
                        $"{mode.Residual:0.0e+0}",
                    }
                ),
            ]
        );
    }
}
