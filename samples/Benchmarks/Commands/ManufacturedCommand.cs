using System.CommandLine;
using System.Text.Json.Nodes;

namespace Benchmarks;

/// <summary>The paper's manufactured solution: errors against the mesh, and against δ.</summary>
internal sealed class ManufacturedCommand()
    : Subcommand(
        "manufactured",
        "The paper's section 5.1. Without --cells, the refinement study.",
        [.. Flags.Discretisation, DeltaStudy]
    )
{
    private static readonly Option<bool> DeltaStudy = new("--delta-study")
    {
        Description = "The errors against delta, and where stability is lost.",
    };

    public static IReadOnlyList<string> Norms { get; } = ["phi_L2", "u_L2", "u_H1", "DG"];

    public static IReadOnlyList<int> Refinements { get; } = [8, 16, 32, 64, 128];

    public static IReadOnlyList<double> Deltas { get; } = [0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.2, Math.Sqrt(2), 2, 4, 8];

    /// <summary>The errors in the order of <see cref="Norms"/>.</summary>
    private static double[] Errors(Job job, Scheme scheme)
    {
        job.Report.Progress($"p = {scheme.Degree}, N = {scheme.Cells}, delta = {scheme.Delta:0.###}");
        if (scheme.Method == "dg")
            return DiscontinuousErrors(job, scheme);
        var flow = (Manufactured.Problem(scheme) with { Solver = job.Solver }).Solve(
            cancellationToken: job.Cancellation
        );
        var errors = flow.ErrorsAgainst(
            Manufactured.StreamFunction,
            Manufactured.Velocity,
            Manufactured.VelocityGradient
        );
        if (job.Has(Flags.Cells) && !job.Has(DeltaStudy))
            StokesCommand.Save(job, "manufactured", flow);
        return [errors.StreamFunctionL2, errors.VelocityL2, errors.VelocityH1, errors.Energy];
    }

    private static double[] DiscontinuousErrors(Job job, Scheme scheme)
    {
        using var cancellation = Parallelism.CancelWith(job.Cancellation);
        var solution = DiscontinuousManufactured.Solve(scheme, job.Solver);
        if (job.Has(Flags.Cells) && !job.Has(DeltaStudy))
            job.Save("manufactured.vtu", path =>
                Vtk.Write(path, solution.Space.Mesh, OutputField.Of("stream_function", solution))
            );
        return DiscontinuousManufactured.Errors(scheme, solution);
    }

    /// <summary>The errors, or null if the matrix is not positive definite.</summary>
    private static double[]? ErrorsIfStable(Job job, Scheme scheme)
    {
        try
        {
            return Errors(job, scheme);
        }
        catch (FactorisationException)
        {
            return null;
        }
    }

    public override void Run(Job job)
    {
        var scheme = job.Scheme(new(Cells: 16));
        int[] degrees = job.Has(Flags.Degree) || job.Has(Flags.Cells) ? [scheme.Degree] : [2, 3, 4];
        if (job.Get(DeltaStudy))
            StudyDelta(job, scheme, degrees);
        else if (job.Has(Flags.Cells))
            StudyRefinement(job, scheme, [scheme.Cells]);
        else
            StudyRefinement(job, scheme, degrees, Refinements);
    }

    public static void StudyRefinement(Job job, Scheme scheme, int[] degrees, IReadOnlyList<int> refinements)
    {
        var studies = degrees.ToDictionary(
            degree => degree,
            degree => StudyRefinement(job, scheme with { Degree = degree }, refinements)
        );
        job.Save("convergence.png", path => Picture
                .Grid(
                    2,
                    Norms.Select(
                        (norm, index) =>
                            new LinePicture(
                                studies.Select(study => new Curve(
                                    $"p = {study.Key}",
                                    refinements.Zip(study.Value, (cells, errors) => (2.0 / cells, errors[index]))
                                )
                                {
                                    ReferenceSlope = index switch
                                    {
                                        0 => study.Key == 2 ? 2 : study.Key + 1,
                                        1 => study.Key,
                                        _ => study.Key - 1,
                                    },
                                })
                            )
                            {
                                XLabel = "h",
                                YLabel = $"error, {norm}",
                                IsLogarithmic = true,
                            }
                    )
                )
                .Save(path));
    }

    public static void StudyDelta(Job job, Scheme scheme, int[] degrees)
    {
        var studies = degrees.ToDictionary(
            degree => degree,
            degree => StudyDelta(job, scheme with { Degree = degree })
        );
        job.Save("delta_study.png", path => Picture
                .Grid(
                    2,
                    Norms.Select(
                        (norm, index) =>
                            new LinePicture(
                                studies.Select(study => new Curve(
                                    $"p = {study.Key}",
                                    study.Value.Select(run => (run.Delta, run.Errors[index]))
                                ))
                            )
                            {
                                XLabel = "δ, down to where stability is lost",
                                YLabel = $"error, {norm}",
                                IsLogarithmic = true,
                            }
                    )
                )
                .Save(path));
    }

    private static JsonObject Result(Scheme scheme, double[]? errors) =>
        new([
            new("p", scheme.Degree),
            new("N", scheme.Cells),
            .. Norms.Select((norm, index) => new KeyValuePair<string, JsonNode?>(norm, errors?[index])),
        ]);

    private static List<double[]> StudyRefinement(Job job, Scheme scheme, IReadOnlyList<int> refinements)
    {
        var study = new List<double[]>();
        foreach (var cells in refinements)
        {
            var errors = Errors(job, scheme with { Cells = cells });
            var previous = study.LastOrDefault();
            study.Add(errors);
            job.Report.Add(
                Result(scheme with { Cells = cells }, errors),
                ["p", "N", .. Norms.SelectMany(norm => new[] { norm, "rate" })],
                [
                    $"{scheme.Degree}",
                    $"{cells}",
                    .. errors.SelectMany(
                        (error, index) =>
                            new[]
                            {
                                $"{error:0.000e+0}",
                                previous is null ? "" : $"{Math.Log2(previous[index] / error):0.00}",
                            }
                    ),
                ]
            );
        }

        return study;
    }

    /// <summary>The errors for each δ at which the matrix is definite.</summary>
    private static List<(double Delta, double[] Errors)> StudyDelta(Job job, Scheme scheme)
    {
        var study = new List<(double, double[])>();
        foreach (var delta in Deltas)
        {
            var errors = ErrorsIfStable(job, scheme with { Delta = delta });
            if (errors is not null)
                study.Add((delta, errors));
            var result = Result(scheme, errors);
            result["delta"] = delta;
            result["stable"] = errors is not null;
            job.Report.Add(result);
        }

        var unstable = 0.0;
        var stable = Deltas[^1];
        while (stable - unstable > 0.005)
            (unstable, stable) =
                (unstable + stable) / 2 is var middle && ErrorsIfStable(job, scheme with { Delta = middle }) is null
                    ? (middle, stable)
                    : (unstable, middle);
        job.Report.Remark(
            $"At p = {scheme.Degree} and N = {scheme.Cells}, "
                + $"the matrix is positive definite down to delta = {stable:0.00}."
        );
        return study;
    }
}
