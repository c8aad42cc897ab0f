using System.Text;
using FemCore;
using Geodynamics;
using Plotting;
using StreamFunction;

namespace RegimeDiagram;

/// <summary>The steady states of case 5b of Tosi et al. (2015), as the yield stress rises from 3 to 5.</summary>
internal static class Branches
{
    public static void Draw(int cells, string pathWithoutExtension)
    {
        var model = new ConvectionModel(Mesh.UnitSquare(cells, grading: 0.5))
        {
            Rayleigh = 100,
            Method = new Ripg { Penalty = PenaltyRule.Pointwise() },
        };
        var yieldStress = new ModelParameter(3, stress => model with { Viscosity = Rheologies.Tosi(1e5, 10, stress) });
        var points = (
            from point in yieldStress.Follow(to: 5)
            let mode = point.State.LeadingModes()[0]
            select new Point(point.Parameter, point.State.Nusselt, mode.GrowthRate, mode.AngularFrequency)
        ).ToList();

        var rows = points.Select(point =>
            $"{point.YieldStress},{point.Nusselt},{point.GrowthRate},{point.Frequency}\n"
        );
        var table = string.Concat(rows.Prepend("yield_stress,Nu,growth_rate,angular_frequency\n"));
        AtomicFile.Write($"{pathWithoutExtension}.csv", stream => stream.Write(Encoding.UTF8.GetBytes(table)));
        new LinePicture(Parts(points))
        {
            Title = "Steady states of Tosi's case 5b",
            XLabel = "yield stress",
            YLabel = "Nu",
        }.Save($"{pathWithoutExtension}.png");
    }

    /// <summary>Cuts the branch where its growth rate passes through 0.</summary>
    private static IEnumerable<Curve> Parts(List<Point> points)
    {
        List<(double, double)> part = [(points[0].YieldStress, points[0].Nusselt)];
        foreach (var (before, after) in points.Zip(points.Skip(1)))
        {
            if (before.IsStable != after.IsStable)
            {
                var share = before.GrowthRate / (before.GrowthRate - after.GrowthRate);
                part.Add(
                    (
                        double.Lerp(before.YieldStress, after.YieldStress, share),
                        double.Lerp(before.Nusselt, after.Nusselt, share)
                    )
                );
                yield return Part(before.IsStable);
                part = [part[^1]];
            }

            part.Add((after.YieldStress, after.Nusselt));
        }

        yield return Part(points[^1].IsStable);

        Curve Part(bool isStable) => new(isStable ? "stable" : "unstable", part) { IsDashed = !isStable };
    }

    private sealed record Point(double YieldStress, double Nusselt, double GrowthRate, double Frequency)
    {
        public bool IsStable => GrowthRate < 0;
    }
}
