using static Geodynamics.Units;

namespace Geodynamics.Tests;

/// <summary>A stable layering must settle, however long the steps are.</summary>
public sealed class InterfaceTests : IDisposable
{
    private static readonly Mesh Layer = Mesh.Rectangle((0, -100 * km), (200 * km, 0), 8, 10);
    private static readonly Composition Light = new("light", at =>
        at.Y > -30 * km + 2 * km * double.CosPi(at.X / (200 * km)) ? 1 : 0
    );
    private static readonly TimeStepping Stepping = new() { FixedStep = 50 * kyr, EndTime = 1 * Myr };

    private readonly TemporaryFolder folder = new();

    [Theory]
    [InlineData("crust")]
    [InlineData("free surface")]
    [InlineData("sticky air")]
    [InlineData("Taylor–Hood")]
    public void A_light_layer_stays_on_top(string variant)
    {
        var model = Model(variant);
        var tracers = model.Evolve(model.InitialState(), Stepping).Last().Tracers!;

        // It began at most 32 km deep, and a cell is 10 km high.
        tracers
            .Positions.Where((_, index) => tracers.Values(Light)[index] > 0.5)
            .Min(at => at.Y)
            .Should()
            .BeGreaterThan(-42 * km);
    }

    [Fact]
    public void A_run_with_a_drag_resumes_to_the_last_bit()
    {
        var model = Model("free surface");
        var states = model.Evolve(model.InitialState(), Stepping).Take(6).ToList();
        states[3].History.Present.Drag.Should().NotBeNull();
        Checkpoint.Write(folder["run.h5"], states[3]);
        var resumed = model.Evolve(Checkpoint.Read(folder["run.h5"]).Restore(model), Stepping).ElementAt(1);
        resumed.Tracers!.Positions.Should().Equal(states[^1].Tracers!.Positions);
    }

    public void Dispose() => folder.Dispose();

    private static ConvectionModel Model(string variant) =>
        new(Layer)
        {
            Material = new Material { Viscosity = Rheologies.Constant(1e19), Density = _ => 3300 }.MixedWith(
                Light,
                variant == "sticky air"
                    ? new Material { Density = _ => 1, Viscosity = Rheologies.Constant(1e17) }
                    : new Material { Density = _ => 2700 }
            ),
            Gravity = 10 * Gravity.Downward,
            FreeSurface = variant == "free surface" ? new FreeSurface() : null,
            Method = variant == "Taylor–Hood" ? new TaylorHood() : new Ripg(),
            Tracers = Tracers.InCells(Layer, 36).Carrying(Light),
        };
}
