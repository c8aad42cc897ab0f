using FemCore;
using Geodynamics;
using Plotting;
using StreamFunction;

namespace Manual;

internal static class Figures
{
    public static void Run()
    {
        DrawPanels();
        Animate();
    }

    private static void DrawPanels()
    {
        var state = new ConvectionModel(Mesh.UnitSquare(cells: 16, grading: 0.7))
        {
            Rayleigh = 1e4,
            Viscosity = Rheologies.Exponential(thermalContrast: 100),
        }.SolveSteady();

        var rising = new FieldPicture(state.Mesh, point => state.Velocity.Value(point).Y)
        {
            Label = "upward velocity",
            IsDiverging = true,
            Arrows = state.Velocity,
            Size = (400, 400),
        };
        var corner = new FieldPicture(state.Mesh, state.Flow.Viscosity)
        {
            Label = "viscosity",
            IsLogarithmic = true,
            Range = (0.01, 1),
            Window = ((0.5, 0.5), (1, 1)),
            Contours = (state.Temperature, [0.2, 0.4, 0.6]),
            ShowsMesh = true,
            Size = (400, 400),
        };
        Picture.Grid(2, rising, corner).Save("output/panels.png", magnification: 1.5);
    }

    private static void Animate()
    {
        var mesh = Mesh.Rectangle((0, 0), (0.9142, 1), columns: 16, rows: 16);
        var light = new Composition("light", at => at.Y < 0.2 + 0.02 * double.CosPi(at.X / 0.9142) ? 1 : 0)
        {
            Rayleigh = -1,
        };
        var model = new ConvectionModel(mesh)
        {
            Rayleigh = 0,
            Boundaries = [BoundaryCondition.NoSlip("top", "bottom"), BoundaryCondition.FreeSlip()],
            ThermalBoundaries = [],
            Tracers = Tracers.AtRandom(mesh, count: 30_000, seed: 1).Carrying(light),
        };

        var frames =
            from state in model.Evolve(model.InitialState(), new TimeStepping { FixedStep = 10, EndTime = 1000 })
            where state.Step % 5 == 0
            select new FieldPicture(mesh)
            {
                Title = $"t = {state.Time:F0}",
                Points = [.. state.Tracers!.Positions.Where((_, index) => state.Tracers.Values(light)[index] > 0.5)],
                MaximumPoints = 4000,
                Size = (360, 360),
            };
        Picture.SaveAnimation("output/overturn.png", frames, framesPerSecond: 5);
    }
}
