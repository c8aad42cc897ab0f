using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// The unknown u in a <see cref="NonlinearForm"/>. Indexing it with any shape gives that quantity of u, so
/// <c>u[point.Gradient]</c> is its gradient and <c>u[facet.Jump.Value]</c> its jump.
/// </summary>
public sealed class UnknownField
{
    private readonly Field[] components;
    private readonly MeshPoint[] sides;
    private readonly List<(Shape Shape, double Value)> inputs = [];
    private int next;
    private int variable;

    internal UnknownField(Field state, MeshPoint here, MeshPoint there)
    {
        components = [.. state.Components];
        sides = [here, there];
    }

    /// <summary>The number of scalars that the integrand has read at this point.</summary>
    internal int InputCount => inputs.Count;

    /// <summary>The shape with respect to which the present pass differentiates.</summary>
    internal Shape Variable => inputs[variable].Shape;

    /// <summary>A scalar of u.</summary>
    public Dual this[Shape shape]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var input = next++;
            if (input == InputCount)
                Read(shape);
            return new Dual(inputs[input].Value, input == variable ? 1 : 0);
        }
    }

    /// <summary>A vector of u.</summary>
    public DualVector this[ShapeVector shapes] => new(this[shapes.X], this[shapes.Y]);

    /// <summary>A tensor of u.</summary>
    public DualTensor this[ShapeTensor shapes]
    {
        get
        {
            var upper = this[shapes.XY];
            var lower = shapes.YX.Row == shapes.XY.Row ? upper : this[shapes.YX];
            return new DualTensor(this[shapes.XX], upper, lower, this[shapes.YY]);
        }
    }

    /// <summary>
    /// Starts a pass that differentiates with respect to one input. The first one starts a new point.
    /// </summary>
    internal void StartPass(int input)
    {
        variable = input;
        next = 0;
        if (input == 0)
            inputs.Clear();
    }

    private void Read(Shape shape) => inputs.Add((shape, shape.Tape is { } tape ? Apply(tape, shape.Row) : 0));

    private double Apply(ShapeTape tape, int row)
    {
        if (tape.Components != components.Length)
            throw new ArgumentException(
                Invariant($"The state has {components.Length} components, but the form's space has {tape.Components}.")
            );
        var recipe = tape.Recipe(row);
        var sum = Vector256<double>.Zero;
        for (var slot = 0; slot < tape.Slots; slot++)
        {
            var point = sides[slot < components.Length ? 0 : 1];
            var field = components[slot < components.Length ? slot : slot - components.Length];
            ref readonly var weights = ref recipe[slot];
            if (weights.Low != default)
            {
                var samples = point.Sampler.Of(field);
                var gradient = samples.Gradient(point.Index);
                sum += weights.Low * Vector256.Create(samples.Value(point.Index), gradient.X, gradient.Y, 0);
            }

            if (weights.High != default && field.Hessian(point) is var hessian)
                sum += weights.High * Vector256.Create(hessian.XX, hessian.XY, hessian.YY, 0);
            if (tape.HasThirds && recipe[tape.Slots + slot].Low != default)
                sum += recipe[tape.Slots + slot].Low * point.Sampler.Third(field, point.Index).ToJet().Low;
        }

        return Vector256.Sum(sum);
    }
}
