using System.Text.Json.Nodes;

namespace Timings;

/// <summary>How well <see cref="ConvectionModel.SolveSteadyTo"/> knows its own error.</summary>
internal static class AccuracyStudy
{
    /// <summary>Compares each estimate with the distance to a solve of degree 7 on cells of half the size.</summary>
    public static JsonObject Measure()
    {
        var trials = Models().SelectMany(Trials).ToList();
        var ratios = trials.Select(trial => trial.Estimate / trial.Error).Order().ToList();
        return new()
        {
            ["solves"] = trials.Count,
            ["largest_error_over_asked"] = trials.Max(trial => trial.Error / trial.Asked),
            ["estimate_over_error"] = new JsonArray(ratios[0], ratios[ratios.Count / 2], ratios[^1]),
        };
    }

    private static IEnumerable<ConvectionModel> Models()
    {
        var square = Mesh.UnitSquare(6, grading: 0.8);
        Mesh[] meshes =
        [
            square,
            Mesh.Rectangle((0, 0), (1.5, 1), 9, 6),
            Mesh.AnnularSector(1.22, 2.22, Math.PI / 5, 6, 6, grading: 0.6),
        ];
        var viscous =
            from mesh in meshes
            from rayleigh in (double[])[3e4, 1e5, 3e5]
            from contrast in (double[])[1, 10, 300]
            select new ConvectionModel(mesh)
            {
                Rayleigh = rayleigh / Math.Sqrt(contrast),
                Viscosity = Rheologies.Exponential(contrast),
            };
        var yielding =
            from depthContrast in (double[])[1, 10]
            from yieldStress in (double[])[0.6, 1, 2]
            select new ConvectionModel(square)
            {
                Rayleigh = 100,
                Viscosity = Rheologies.Tosi(1e5, depthContrast, yieldStress),
            };
        return viscous.Concat(yielding);
    }

    private static IEnumerable<(double Asked, double Estimate, double Error)> Trials(ConvectionModel model)
    {
        double[] accuracies = [1e-3, 1e-5];
        var found = Array.ConvertAll(accuracies, accuracy => model.SolveSteadyTo(accuracy));
        var best = found[^1].Solution;
        var finer = best.Model with
        {
            Mesh = best.Mesh.Refine(),
            Method = new Ripg { Degree = 7 },
        };
        var reference = finer.SolveSteady(new SteadyOptions { Start = best });
        return accuracies.Zip(found, (asked, each) => (asked, each.RelativeError, ErrorOf(each.Solution)));

        double ErrorOf(ConvectionState state) =>
            Math.Max(
                Math.Abs(state.Nusselt / reference.Nusselt - 1),
                Math.Abs(state.RootMeanSquareVelocity / reference.RootMeanSquareVelocity - 1)
            );
    }
}
