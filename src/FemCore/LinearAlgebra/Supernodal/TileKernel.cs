using System.Numerics;
using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// The product in which a factorisation spends its time: C ← C − A·Bᵀ for an 8 × 8 tile. All three are stored by
/// columns of eight. Each width keeps eight accumulators in registers, enough to hide the latency of two multiply-add
/// units.
/// </summary>
internal abstract unsafe class TileKernel
{
    public static TileKernel Widest { get; } = Of(isWide: Vector512.IsHardwareAccelerated);

    /// <summary>The kernel for 512 bits, or that for the processor's narrower vectors.</summary>
    public static TileKernel Of(bool isWide) =>
        isWide || Vector<double>.Count > 4 ? new Kernel512() : new NarrowKernel();

    /// <summary>
    /// A and B have <paramref name="depth"/> columns. With <paramref name="fromZero"/>, the old C is not read.
    /// </summary>
    public abstract void Subtract(double* c, double* a, double* b, int depth, bool fromZero);

    private sealed class Kernel512 : TileKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Subtract(double* c, double* a, double* b, int depth, bool fromZero)
        {
            Vector512<double> s0 = default,
                s1 = default,
                s2 = default,
                s3 = default,
                s4 = default,
                s5 = default,
                s6 = default,
                s7 = default;
            for (var end = a + 8 * depth; a < end; a += 8, b += 8)
            {
                var column = Vector512.Load(a);
                s0 = Simd.MultiplyAdd(column, Vector512.Create(b[0]), s0);
                s1 = Simd.MultiplyAdd(column, Vector512.Create(b[1]), s1);
                s2 = Simd.MultiplyAdd(column, Vector512.Create(b[2]), s2);
                s3 = Simd.MultiplyAdd(column, Vector512.Create(b[3]), s3);
                s4 = Simd.MultiplyAdd(column, Vector512.Create(b[4]), s4);
                s5 = Simd.MultiplyAdd(column, Vector512.Create(b[5]), s5);
                s6 = Simd.MultiplyAdd(column, Vector512.Create(b[6]), s6);
                s7 = Simd.MultiplyAdd(column, Vector512.Create(b[7]), s7);
            }

            Store(c, s0, s1, fromZero);
            Store(c + 16, s2, s3, fromZero);
            Store(c + 32, s4, s5, fromZero);
            Store(c + 48, s6, s7, fromZero);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Store(double* c, Vector512<double> first, Vector512<double> second, bool fromZero)
        {
            (fromZero ? -first : Vector512.Load(c) - first).Store(c);
            (fromZero ? -second : Vector512.Load(c + 8) - second).Store(c + 8);
        }
    }

    /// <summary>For vectors of 128 or 256 bits. It takes blocks of two vectors by four columns.</summary>
    private sealed class NarrowKernel : TileKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Subtract(double* c, double* a, double* b, int depth, bool fromZero)
        {
            for (var row = 0; row < 8; row += 2 * Vector<double>.Count)
            {
                SubtractBlock(c + row, a + row, b, depth, fromZero);
                SubtractBlock(c + row + 32, a + row, b + 4, depth, fromZero);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void SubtractBlock(double* c, double* a, double* b, int depth, bool fromZero)
        {
            Vector<double> s0 = default,
                s1 = default,
                s2 = default,
                s3 = default,
                s4 = default,
                s5 = default,
                s6 = default,
                s7 = default;
            for (var end = a + 8 * depth; a < end; a += 8, b += 8)
            {
                var upper = Vector.Load(a);
                var lower = Vector.Load(a + Vector<double>.Count);
                Accumulate(upper, lower, Vector.Create(b[0]), ref s0, ref s1);
                Accumulate(upper, lower, Vector.Create(b[1]), ref s2, ref s3);
                Accumulate(upper, lower, Vector.Create(b[2]), ref s4, ref s5);
                Accumulate(upper, lower, Vector.Create(b[3]), ref s6, ref s7);
            }

            Store(c, s0, s1, fromZero);
            Store(c + 8, s2, s3, fromZero);
            Store(c + 16, s4, s5, fromZero);
            Store(c + 24, s6, s7, fromZero);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Accumulate(
            Vector<double> upper,
            Vector<double> lower,
            Vector<double> factor,
            ref Vector<double> first,
            ref Vector<double> second
        )
        {
            first = Simd.MultiplyAdd(upper, factor, first);
            second = Simd.MultiplyAdd(lower, factor, second);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Store(double* c, Vector<double> first, Vector<double> second, bool fromZero)
        {
            (fromZero ? -first : Vector.Load(c) - first).Store(c);
            (fromZero ? -second : Vector.Load(c + Vector<double>.Count) - second).Store(c + Vector<double>.Count);
        }
    }
}
