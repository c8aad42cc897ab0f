using FemCore;
using FemCore.Verification;
using Xunit;

namespace Gallery.Tests;

public class GalleryTests
{
    [Fact]
    public void The_tube_converges_to_Lames_solution() =>
        new ConvergenceStudy([4, 8, 16], Elasticity.Error).RequireRate(4, tolerance: 0.3);

    [Fact]
    public void The_film_converges_to_Scherks_surface() =>
        new ConvergenceStudy([8, 16, 32], cells => MinimalSurface.Error(cells)).RequireRate(4, tolerance: 0.3);

    [Fact]
    public void The_flow_converges_to_Kovasznays() =>
        new ConvergenceStudy([12, 24], NavierStokes.Error).RequireRate(5, tolerance: 0.4);

    [Fact]
    public void Newtons_method_converges_quadratically()
    {
        var steps = new Steps();
        MinimalSurface.Error(cells: 16, steps);
        var aboveRoundOff = steps.Zip(steps.Skip(1)).Where(pair => pair.First < 1e-2 && pair.Second > 1e-14).ToList();
        Assert.NotEmpty(aboveRoundOff);
        Assert.All(aboveRoundOff, pair => Assert.InRange(pair.Second, 0, 100 * pair.First * pair.First));
    }

    [Fact]
    public void The_square_plate_has_Naviers_modes_with_their_repetitions()
    {
        var modes = PlateModes.Lowest(Mesh.UnitSquare(cells: 8), degree: 6, count: 10);
        Assert.All(modes.Zip(PlateModes.Exact(1, 10)), pair =>
            Assert.Equal(1, pair.First.Value.Real / pair.Second, 1e-6)
        );
    }

    private sealed class Steps : List<double>, IProgress<double>
    {
        public void Report(double value) => Add(value);
    }
}
