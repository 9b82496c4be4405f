import type { KernelSource } from "@plinth/std/gpu";

/**
 * One kernel in both languages. A pixel is the mean of 3 by 3 samples. `escape` colours a point by
 * how soon z² + c leaves the disc. `gasket` slants the plane so that the triangle's cells have
 * whole coordinates, and a cell is filled when those share no bit.
 */
export const FRACTAL_KERNELS: KernelSource = {
  wgsl: `
    @group(0) @binding(0) var image: texture_storage_2d<rgba8unorm, write>;
    @group(0) @binding(1) var<uniform> kind: u32;
    @group(0) @binding(2) var<uniform> left: f32;
    @group(0) @binding(3) var<uniform> top: f32;
    @group(0) @binding(4) var<uniform> pixel: f32;

    const DARK = vec3f(0.02, 0.02, 0.06);

    fn palette(t: f32) -> vec3f {
      return 0.5 - 0.5 * cos(t + vec3f(0.0, 0.5, 1.0));
    }

    fn escape(start: vec2f, c: vec2f) -> vec3f {
      var z = start;
      for (var i = 0; i < 400; i++) {
        z = vec2f(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + c;
        if (dot(z, z) > 256.0) {
          return palette(0.42 * sqrt(max(f32(i) + 3.0 - log2(log2(dot(z, z))), 0.0)) - 0.3);
        }
      }
      return DARK;
    }

    fn gasket(p: vec2f) -> vec3f {
      let slanted = vec2f(p.x - p.y * 0.57735, p.y * 1.1547);
      if (min(slanted.x, slanted.y) < 0.0 || slanted.x + slanted.y >= 1.0) { return DARK; }
      let cell = vec2u(slanted * 128.0);
      let within = slanted * 128.0 - vec2f(cell);
      if ((cell.x & cell.y) != 0u || within.x + within.y >= 1.0) { return DARK; }
      return palette(1.5 + 2.4 * p.x + 0.6 * p.y);
    }

    @compute @workgroup_size(8, 8)
    fn draw(@builtin(global_invocation_id) id: vec3u) {
      if (any(id.xy >= textureDimensions(image))) { return; }
      var total = vec3f(0.0);
      for (var s = 0u; s < 9u; s++) {
        let at = (vec2f(id.xy) + (vec2f(f32(s % 3u), f32(s / 3u)) + 0.5) / 3.0) * pixel;
        let p = vec2f(left + at.x, top - at.y);
        if (kind == 2u) { total += gasket(p); }
        else { total += escape(p, select(p, vec2f(-0.8, 0.156), kind == 1u)); }
      }
      textureStore(image, id.xy, vec4f(total / 9.0, 1.0));
    }`,

  opencl: `
    #define DARK (float3)(0.02f, 0.02f, 0.06f)

    float3 palette(float t) {
      return 0.5f - 0.5f * cos(t + (float3)(0.0f, 0.5f, 1.0f));
    }

    float3 escape(float2 z, float2 c) {
      for (int i = 0; i < 400; i++) {
        z = (float2)(z.x * z.x - z.y * z.y, 2.0f * z.x * z.y) + c;
        float square = z.x * z.x + z.y * z.y;
        if (square > 256.0f) {
          return palette(0.42f * sqrt(max(i + 3.0f - log2(log2(square)), 0.0f)) - 0.3f);
        }
      }
      return DARK;
    }

    float3 gasket(float2 p) {
      float2 slanted = (float2)(p.x - p.y * 0.57735f, p.y * 1.1547f);
      if (min(slanted.x, slanted.y) < 0.0f || slanted.x + slanted.y >= 1.0f) return DARK;
      uint2 cell = convert_uint2(slanted * 128.0f);
      float2 within = slanted * 128.0f - convert_float2(cell);
      if ((cell.x & cell.y) != 0 || within.x + within.y >= 1.0f) return DARK;
      return palette(1.5f + 2.4f * p.x + 0.6f * p.y);
    }

    __kernel void draw(write_only image2d_t image, uint kind, float left, float top, float pixel) {
      int2 id = (int2)(get_global_id(0), get_global_id(1));
      float3 total = 0.0f;
      for (int s = 0; s < 9; s++) {
        float2 at = (convert_float2(id) + ((float2)(s % 3, s / 3) + 0.5f) / 3.0f) * pixel;
        float2 p = (float2)(left + at.x, top - at.y);
        total += kind == 2 ? gasket(p) : escape(p, kind == 1 ? (float2)(-0.8f, 0.156f) : p);
      }
      write_imagef(image, id, (float4)(total / 9.0f, 1.0f));
    }`,
};
