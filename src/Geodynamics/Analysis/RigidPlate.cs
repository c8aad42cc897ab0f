namespace Geodynamics;

/// <summary>
/// A wall that the fluid sticks to, and that moves at the speed at which the forces on it balance (Gable, O'Connell and
/// Travis, 1991). A model takes both its <see cref="Speed"/> and its <see cref="Condition"/>. Immutable.
/// </summary>
public sealed class RigidPlate
{
    /// <summary>Describes a plate.</summary>
    /// <param name="name">The name of its speed in files.</param>
    /// <param name="boundary">The name of the boundary.</param>
    /// <param name="motion">Its velocity at a position for a speed of 1, such as (1, 0).</param>
    /// <param name="typicalSpeed">The positive size of its speed, within a factor of ten or so.</param>
    /// <param name="pull">
    /// A force along that motion beside the fluid's, such as a slab's pull. In a plane model that is for a unit of length
    /// across the plane. By default there is none.
    /// </param>
    public RigidPlate(
        string name,
        string boundary,
        Func<Vector2D, Vector2D> motion,
        double typicalSpeed,
        Functional? pull = null
    )
    {
        Speed = new ScalarUnknown(name)
        {
            Scale = Require.Positive(typicalSpeed, nameof(typicalSpeed)),
            Constraint = Functional.ForceOn(boundary, motion) + (pull ?? 0),
            NeedsCondition = true,
        };
        Condition = Speed.Sets(speed => BoundaryCondition.Velocity(boundary, position => speed * motion(position)));
    }

    /// <summary>Its speed, for the model's <see cref="ConvectionModel.Scalars"/>.</summary>
    public ScalarUnknown Speed { get; }

    /// <summary>What it does to the boundary, for the model's <see cref="ConvectionModel.Boundaries"/>.</summary>
    public BoundaryCondition Condition { get; }
}
