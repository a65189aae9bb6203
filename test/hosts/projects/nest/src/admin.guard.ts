/* eslint-disable @typescript-eslint/consistent-type-imports -- Nest injects by the types of parameters. */
import { type CanActivate, type ExecutionContext, Injectable } from "@nestjs/common";
import { Reflector } from "@nestjs/core";

@Injectable()
export class AdminGuard implements CanActivate {
  constructor(private readonly reflector: Reflector) {}

  canActivate(context: ExecutionContext): boolean {
    const { headers } = context.switchToHttp().getRequest<{ headers: Record<string, string> }>();
    return headers.role === this.reflector.get<string>("role", context.getHandler());
  }
}
