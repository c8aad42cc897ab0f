namespace Benchmarks;

/// <summary>A well-mixed core cools through a conducting layer, whose top is at the temperature 0.</summary>
internal static class CoolingCore
{
    public static ConvectionModel CreateModel(Mesh mesh, double capacity)
    {
        var core = new ThermalReservoir("core", "bottom", capacity, initialTemperature: 1);
        return new ConvectionModel(mesh)
        {
            Rayleigh = 0,
            InitialTemperature = at => 1 - at.Y,
            ThermalBoundaries = [ThermalCondition.Temperature("top", _ => 0), core.Condition],
            Scalars = [core.Temperature],
        };
    }

    /// <summary>The rate at which the core cools from a tenth to a hundredth, by when the faster modes have died away.</summary>
    public static (double Rate, long Steps) Decay(ConvectionModel model, CancellationToken cancellationToken)
    {
        var core = model.Scalars[0];
        var late = model
            .Evolve(model.InitialState(cancellationToken), options: null, cancellationToken)
            .SkipWhile(state => state[core] > 0.1)
            .TakeWhile(state => state[core] > 0.01)
            .ToList();
        return (Math.Log(late[0][core] / late[^1][core]) / (late[^1].Time - late[0].Time), late[^1].Step);
    }
}
