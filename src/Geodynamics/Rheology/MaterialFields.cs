namespace Geodynamics;

/// <summary>The fields that material laws read at one moment.</summary>
/// <param name="Temperature">The temperature.</param>
/// <param name="Time">The time.</param>
/// <param name="Depth">The depth of a position.</param>
/// <param name="Compositions">What the tracers carry.</param>
/// <param name="Projections">The field of each of those compositions.</param>
internal sealed record MaterialFields(Field Temperature, double Time, Func<Vector2D, double> Depth, Composition[] Compositions, Field[] Projections)
{
    /// <summary>The state at a point in a flow, with the same floor under the strain rate as a viscosity sees.</summary>
    public MaterialState At(MeshPoint point, VectorField velocity) => new(this, point, Math.Max(velocity.Gradient(point).SymmetricPart().Norm, 1e-30));

    public Field this[Composition composition] => Array.IndexOf(Compositions, composition) is var index and >= 0
        ? Projections[index]
        : throw new ArgumentException(
            $"The model's tracers do not carry the composition '{composition.Name}'. Add it with Tracers.Carrying.", nameof(composition));
}
