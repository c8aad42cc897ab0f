using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// The unknown u in a <see cref="NonlinearForm"/>. Indexing it with any shape gives that quantity of u, so
/// <c>u[point.Gradient]</c> is its gradient and <c>u[facet.Jump.Value]</c> its jump.
/// </summary>
public sealed class UnknownField
{
    private const int FirstCapacity = 8;

    private readonly Field[] components;
    private readonly MeshPoint[] sides;
    private (Shape Shape, double Value)[] inputs = new (Shape, double)[FirstCapacity];
    private int next;
    private int variable;

    internal UnknownField(Field state, MeshPoint here, MeshPoint there)
    {
        components = [.. state.Components];
        sides = [here, there];
    }

    /// <summary>The number of scalars that the integrand has read at this point.</summary>
    internal int InputCount { get; private set; }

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
            InputCount = 0;
    }

    private void Read(Shape shape)
    {
        if (InputCount == inputs.Length)
            Array.Resize(ref inputs, 2 * inputs.Length);
        inputs[InputCount++] = (shape, shape.Arena is { } arena ? Apply(arena, shape.Row) : 0);
    }

    private double Apply(ShapeArena arena, int row)
    {
        if (arena.Components != components.Length)
            throw new ArgumentException(
                Invariant($"The state has {components.Length} components, but the form's space has {arena.Components}.")
            );
        var sum = Vector256<double>.Zero;
        for (var side = 0; side < arena.Sides; side++)
        {
            var point = sides[side];
            foreach (var field in components)
            {
                ref var weights = ref arena[row];
                var hasHessian = weights.High != default;
                ref readonly var jet = ref point.Sampler.Sample(field, point.Index, hasHessian);
                sum += weights.Low * jet.Low;
                if (hasHessian)
                    sum += weights.High * jet.High;
                if (arena.HasThirds && arena[row + arena.PlainSlots * Jet.Bytes].Low != default)
                    sum +=
                        arena[row + arena.PlainSlots * Jet.Bytes].Low
                        * point.Sampler.Third(field, point.Index).ToJet().Low;
                row += Jet.Bytes;
            }
        }

        return Vector256.Sum(sum);
    }
}
